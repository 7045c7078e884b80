import { existsSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, it } from 'vitest';
import { packagePath } from '../../src/node/paths.js';
import { PAGES, readPage, type Page } from './pages.js';

/** The anchors that GitHub gives to a page's headings. */
function anchors({ prose }: Page): string[] {
  return [...prose.matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

function relativeLinks({ path, prose }: Page): { file: string; anchor?: string }[] {
  const links = [...prose.replace(/`[^`\n]*`/g, '').matchAll(/\]\((?![a-z]+:)([^)\s]+)\)/g)];
  return links.map(([, link]) => {
    const [target, anchor] = link.split('#');
    return { file: target === '' ? path : posix.join(posix.dirname(path), target), anchor };
  });
}

it.each(PAGES)('$path links only to files and headings that exist', (page) => {
  const broken = relativeLinks(page).filter(
    ({ file, anchor }) =>
      !existsSync(packagePath(file)) || (anchor && !anchors(readPage(file)).includes(anchor)),
  );
  expect(broken).toEqual([]);
});

it('has a link to every page from another', () => {
  const linked = PAGES.flatMap((page) => relativeLinks(page).filter(({ file }) => file !== page.path));
  const orphans = PAGES.map(({ path }) => path).filter((path) => !linked.some(({ file }) => file === path));
  expect(orphans.filter((path) => path !== 'README.md')).toEqual([]);
});
