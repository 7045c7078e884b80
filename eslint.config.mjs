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

const importDirection = layers.map((folders, depth) => {
  const above = [
    'index\\.js$',
    ...layers.slice(0, depth).flatMap((layer) => layer.map((name) => `${name}/`)),
  ];
  const upward = `^(\\.\\./)+(${above.join('|')})`;
  const message = 'Imports point down the layers of docs/architecture.md, never up.';
  return {
    files: folders.map((folder) => `src/${folder}/**/*.ts`),
    rules: {
      'no-restricted-imports': ['error', { patterns: [{ regex: upward, message }] }],
      'no-restricted-syntax': [
        'error',
        { selector: `ImportExpression[source.value=/${upward.replaceAll('/', '\\x2F')}/]`, message },
      ],
    },
  };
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
  ...importDirection,
);
