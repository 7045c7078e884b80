import { readdirSync, readFileSync } from 'node:fs';
import { packagePath } from '../../src/node/paths.js';

const FENCED = /^ *```(.*)\n([^]*?)^ *```$/gm;

export interface Block {
  language: string;
  /** What follows the language on the opening fence. */
  mark: string;
  code: string;
}

export interface Page {
  /** From the root of the repository. */
  path: string;
  /** The page without its blocks of code. */
  prose: string;
  blocks: Block[];
}

export function readPage(path: string): Page {
  const text = readFileSync(packagePath(path), 'utf8');
  const blocks = [...text.matchAll(FENCED)].map(([, fence, code]) => {
    const [language, ...rest] = fence.split(' ');
    return { language, mark: rest.join(' '), code };
  });
  return { path, prose: text.replace(FENCED, ''), blocks };
}

function markdownIn(folder: string): string[] {
  const names = readdirSync(packagePath(folder), { recursive: true, encoding: 'utf8' });
  return names.filter((name) => name.endsWith('.md')).map((name) => `${folder}/${name}`);
}

export const PAGES = ['README.md', ...markdownIn('docs'), ...markdownIn('examples')].map(readPage);
