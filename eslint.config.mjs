import { builtinModules } from 'node:module';
import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** Folders of `src/`, highest first. A folder may import from its own layer and those below it. */
const layers = [
  ['cli'],
  ['report', 'cure'],
  ['runners'],
  ['node'],
  ['study'],
  ['api'],
  ['search'],
  ['acquisition'],
  ['model'],
  ['problem', 'table'],
  ['tensor'],
  ['support'],
];

/** The core runs on any platform. It is every layer below `node`, and the top of `runners`. */
const core = {
  files: [
    'src/runners/*.ts',
    ...layers
      .slice(layers.findIndex(([name]) => name === 'node') + 1)
      .flat()
      .map(filesIn),
  ],
  ignores: ['src/table/**'],
};
const NEEDS_NODE =
  'The core imports nothing from Node. Ask the platform through a port: see src/support/platform.ts.';
const nodeModules = `^(node:|(${builtinModules.join('|')})$)`;
const nodeFolders = '^(\\.\\.?/)+(node/|program/|slurm/|table/)';
const nodeGlobals = Object.keys(globals.node).filter((name) => !(name in globals.browser));

function filesIn(folder) {
  return `src/${folder}/**/*.ts`;
}

/** Rules against static and dynamic imports of whatever matches a pattern. */
function forbidImports(patterns) {
  return {
    'no-restricted-imports': ['error', { patterns }],
    'no-restricted-syntax': [
      'error',
      ...patterns.map(({ regex, message }) => ({
        selector: `ImportExpression[source.value=/${regex.replaceAll('/', '\\x2F')}/]`,
        message,
      })),
    ],
  };
}

const importRules = layers.flatMap((folders, depth) => {
  const above = [
    'index\\.js$',
    ...layers.slice(0, depth).flatMap((layer) => layer.map((name) => `${name}/`)),
  ];
  const upward = {
    regex: `^(\\.\\./)+(${above.join('|')})`,
    message: 'Imports point down the layers of docs/architecture.md, never up.',
  };
  const files = folders.map(filesIn);
  return [
    { files, rules: forbidImports([upward]) },
    {
      // A nested list matches the files that match all of its patterns.
      files: files.flatMap((inLayer) => core.files.map((inCore) => [inLayer, inCore])),
      ignores: core.ignores,
      rules: {
        ...forbidImports([upward, { regex: `${nodeModules}|${nodeFolders}`, message: NEEDS_NODE }]),
        'no-restricted-globals': ['error', ...nodeGlobals.map((name) => ({ name, message: NEEDS_NODE }))],
      },
    },
  ];
});

export default tseslint.config(
  { ignores: ['dist/', 'kernels/build/', '.cache/'] },
  js.configs.recommended,
  ...tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src/**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/consistent-type-imports': ['error', { disallowTypeAnnotations: false }],
      eqeqeq: 'error',
    },
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  ...importRules,
);
