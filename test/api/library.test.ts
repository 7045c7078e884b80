import ts from 'typescript';
import { expect, it } from 'vitest';
import { packagePath } from '../../src/node/paths.js';

/** The built package's exports, and every declaration of ours that they refer to, without comments. */
function declarations(): string {
  const entry = packagePath('dist', 'index.d.ts');
  const options = { noLib: true, types: [], module: ts.ModuleKind.Node16 };
  const host = ts.createCompilerHost(options);
  host.fileExists = (path) => path.startsWith(packagePath('dist')) && ts.sys.fileExists(path);
  const program = ts.createProgram([entry], options, host);
  const checker = program.getTypeChecker();
  const resolve = (symbol: ts.Symbol): ts.Symbol =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;

  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)!)!);
  const statements = (symbol: ts.Symbol): ts.Node[] =>
    (symbol.declarations ?? [])
      .map((node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node))
      .filter((node) => node.parent && ts.isSourceFile(node.parent));
  const reached = new Set(exported.map(resolve));
  const visit = (node: ts.Node): void => {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (symbol) reached.add(resolve(symbol));
    node.forEachChild(visit);
  };
  for (const symbol of reached) statements(symbol).forEach(visit);

  const printer = ts.createPrinter({ removeComments: true });
  const texts = [...reached]
    .sort((one, other) => one.name.localeCompare(other.name, 'en'))
    .flatMap(statements)
    .map((node) => printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()))
    .map((text) => text.replace(/^(export )?(declare )?/, '').replace(/^ +#?private.*\n/gm, ''));
  const names = exported.map(({ name }) => `export ${name}`).sort();
  return `${names.join('\n')}\n\n${texts.join('\n\n')}\n`;
}

it('keeps its exports and their types', async () => {
  await expect(declarations()).toMatchFileSnapshot('library.txt');
});

it('exports these values, and the rest as types alone', async () => {
  const values = Object.keys(await import('../../src/index.js'));
  expect(values.sort()).toEqual(['CorboError', 'Study', 'fit', 'logEci', 'optimize']);
});
