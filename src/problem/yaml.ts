import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from 'yaml';
import type { Document, Node, Pair, YAMLError, YAMLMap, YAMLSeq } from 'yaml';
import { CorboError } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { areLabels, losesSpelling } from './spelt-numbers.js';
import type { Path } from './validation.js';
import { atPlace, quote } from './values.js';

const QUOTE_IT = "Put the whole value in straight quotes, as in '%'.";
const SLASH_COMMENT = 'a comment starts with a slash. Start it with #.';
const DECIMAL_POINT = 'Write numbers with a decimal point and no other separator, as in 1250.5.';

/** The parser's errors in a user's words. */
const SYNTAX_FAULTS: Partial<Record<YAMLError['code'], string>> = {
  TAB_AS_INDENT: 'a line is indented with a tab. Indent with spaces.',
  MULTIPLE_DOCS: 'a second document starts here. Keep one problem in a file.',
  BAD_SCALAR_START: `a value starts with a sign that has a meaning in YAML. ${QUOTE_IT}`,
  TAG_RESOLVE_FAILED: `a value starts with "!", which has a meaning in YAML. ${QUOTE_IT}`,
  BAD_DQ_ESCAPE: 'there is a backslash between double quotes. Use single quotes, or double the backslash.',
  BLOCK_AS_IMPLICIT_KEY:
    'there are two keys in one place. Check the indentation, put { } around "min: 0, max: 1", and quote a name that has a colon.',
  NON_STRING_KEY: 'a name is in brackets. Put it in quotes.',
  RESOURCE_EXHAUSTION: 'it is nested too deeply to be a problem. Check that it is the right file.',
};

const keyOf = ({ key }: Pair): unknown => (isScalar(key) ? key.value : undefined);
const startOf = (node: unknown): number | undefined => (isNode(node) ? node.range?.[0] : undefined);

/** A YAML or JSON file. It refuses what YAML would silently read in a way that its writer did not mean. */
export class YamlFile {
  readonly value: unknown;
  /** What was read in a way that its writer may not have meant. */
  readonly doubts: string[] = [];
  private readonly text: string;
  private readonly lines = new LineCounter();
  private readonly document: Document;

  constructor(
    text: string,
    private readonly name: string,
    { keepsLabels = true } = {},
  ) {
    // Old Macs end lines with CR, DOS ends a file with Ctrl-Z, and text from a web page has no-break spaces.
    this.text = text
      .replace(/\r\n?/g, '\n')
      // Code fences and lines of comment come along when text is copied from a page.
      .replace(/^(```\w*[ \t]*|[ \t]*\/\/ .*)$/gm, '')
      .replace(/\p{Cc}+$/u, '\n')
      .replace(/^[ \u00a0]+|(?<=[:,{[-])\u00a0+|\u00a0+(?=[}\]]|$)/gm, (spaces) => ' '.repeat(spaces.length));
    // The core schema reads 1e-3 as a number and `no` as a word, whatever version the file declares.
    const options = { schema: 'core', resolveKnownTags: false, merge: true, prettyErrors: false } as const;
    this.document = parseDocument(this.text, { ...options, lineCounter: this.lines, uniqueKeys: false });
    this.checkSyntax();
    this.checkNodes();
    this.settleChoices(keepsLabels);
    try {
      this.value = this.document.toJS({ maxAliasCount: LIMITS.aliases });
    } catch {
      this.refuse(
        undefined,
        'its aliases (*name) repeat too much, or merge what has no keys. Write the values out.',
      );
    }
  }

  /** The file, line and column of the key or item at a path, or else of the nearest thing that holds it. */
  placeOf(path: Path): string {
    let node: unknown = this.document.contents;
    let offset: number | undefined;
    for (const key of path) {
      const pair = isMap(node) ? node.items.find((item) => keyOf(item) === key) : undefined;
      const start = isSeq(node) ? node.items[Number(key)] : pair?.key;
      if (!isNode(start)) break;
      offset = startOf(start);
      node = pair ? pair.value : start;
    }
    return this.placeAt(offset);
  }

  private placeAt(offset: number | undefined): string {
    if (offset === undefined) return this.name;
    const { line, col } = this.lines.linePos(offset);
    return `${this.name}, line ${line}, column ${col}`;
  }

  private refuse(offset: number | undefined, message: string): never {
    throw new CorboError('problem', atPlace(this.placeAt(offset), message));
  }

  private checkSyntax(): void {
    const { errors, warnings } = this.document;
    const error = errors[0] ?? warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED');
    if (error === undefined) return;
    const comment = /(?<=^|\s)\/[/*]/m.exec(this.text);
    if (comment && comment.index <= error.pos[1]) this.refuse(comment.index, SLASH_COMMENT);
    const tab = /^ *\t[ \t]*[^\s#]/m.exec(this.text);
    if (tab && !/^\s*\{/.test(this.text)) this.refuse(tab.index, SYNTAX_FAULTS.TAB_AS_INDENT!);
    const remedy = 'Check the indentation, brackets and quotes here and on the line above.';
    this.refuse(
      error.pos[0],
      SYNTAX_FAULTS[error.code] ?? `it is not valid YAML or JSON (${error.message}). ${remedy}`,
    );
  }

  private checkNodes(): void {
    const anchors = new Set<string>();
    let aliases = 0;
    visit(this.document, (_key, node) => {
      if (!isNode(node)) return;
      if (node.anchor) anchors.add(node.anchor);
      if (isMap(node)) this.checkMap(node);
      else if (isSeq(node)) this.checkList(node);
      else if (isScalar(node)) this.checkQuotes(node);
      else if (!anchors.has(node.source))
        this.refuse(startOf(node), `*${node.source} refers to nothing. ${QUOTE_IT}`);
      else if (++aliases > LIMITS.aliases)
        this.refuse(startOf(node), `there are over ${LIMITS.aliases} aliases (*name). Write the values out.`);
    });
  }

  private sourceOf(node: Node): string {
    return this.text.slice(node.range![0], node.range![1]);
  }

  /** Makes a scalar the text that was typed, where YAML would read 007 as 7. */
  private keepAsTyped(node: unknown): void {
    if (isScalar(node) && ['number', 'boolean'].includes(typeof node.value)) node.value = node.source;
  }

  /** Keeps the spelling of choices such as 3.10 where they are labels. Amounts stay numbers. */
  private settleChoices(keepsLabels: boolean): void {
    const parameters = isMap(this.document.contents) ? this.document.contents.get('parameters') : undefined;
    for (const pair of isMap(parameters) ? parameters.items : []) {
      const list = isMap(pair.value) ? pair.value.get('choices') : undefined;
      if (!isMap(pair.value) || !isSeq(list)) continue;
      const choices = list.items
        .filter(isScalar)
        .map((node) => ({ node, typed: String(node.source), value: node.value }));
      const changed = choices.filter((choice) => losesSpelling(choice) && choice.node.tag === undefined);
      if (changed.length === 0) continue;
      const hasUnit = pair.value.has('unit');
      if (keepsLabels && areLabels(String(keyOf(pair)), choices, hasUnit)) {
        for (const { node } of changed) this.keepAsTyped(node);
      } else if (!hasUnit) {
        const [{ node, typed, value }] = changed;
        const doubt = `the choice ${typed} is read as the number ${value}. If its spelling counts, put it in quotes; if not, write ${value}.`;
        this.doubts.push(atPlace(this.placeAt(startOf(node)), doubt));
      }
    }
  }

  private checkQuotes(node: Node): void {
    const source = this.sourceOf(node);
    if (/^[“‘„].*[”’“]$/s.test(source))
      this.refuse(startOf(node), `${source.slice(0, 80)} is in curly quotes. Use straight ones.`);
    if (node.tag === '!') this.refuse(startOf(node), SYNTAX_FAULTS.TAG_RESOLVE_FAILED!);
    if (/^\/[/*]/.test(source)) this.refuse(startOf(node), SLASH_COMMENT);
  }

  private checkMap(map: YAMLMap): void {
    const seen = new Map<unknown, number | undefined>();
    for (const pair of map.items) {
      const offset = startOf(pair.key) ?? startOf(map);
      if (!isScalar(pair.key)) this.refuse(offset, SYNTAX_FAULTS.NON_STRING_KEY!);
      if (pair.key.value === null) pair.key.value = pair.key.source;
      this.keepAsTyped(pair.key);
      const key = String(pair.key.source);
      // In { min: 0,5 } the comma ends the entry, and 5 becomes a key.
      if (map.flow && pair.value === null && /^\d,\d/.test(this.text.slice(offset! - 2, offset! + 1))) {
        this.refuse(offset! - 1, `a number has a comma in it. ${DECIMAL_POINT}`);
      }
      if (seen.has(key)) {
        const { line } = this.lines.linePos(seen.get(key) ?? 0);
        this.refuse(
          offset,
          `the key ${quote(key)} is already on line ${line}. Remove or rename one of them.`,
        );
      }
      seen.set(key, offset);
      if (['minimize', 'maximize', 'unit'].includes(key)) this.keepAsTyped(pair.value);
    }
  }

  private checkList(list: YAMLSeq): void {
    const source = this.sourceOf(list);
    // [0,5, 1,5] could be two numbers or four.
    if (/^\[[-\d\s,;]*\]$/.test(source) && /\d,\d/.test(source) && /[,;] +-?\d/.test(source)) {
      this.refuse(
        startOf(list),
        `the list has commas with and without a space. ${DECIMAL_POINT} Put a space after each comma.`,
      );
    }
    for (const item of list.items) {
      if (!isScalar(item) || item.type !== 'PLAIN') continue;
      const text = String(item.source);
      // A label such as 007 or 0x10 must reach a simulator as it was written.
      if (/^0[\dxo]/.test(text)) this.keepAsTyped(item);
      if (list.flow && text.split('(').length > text.split(')').length) {
        this.refuse(
          startOf(item),
          `${quote(text)} has a bracket that is not closed. If a comma follows it, put the whole item in quotes.`,
        );
      }
    }
  }
}
