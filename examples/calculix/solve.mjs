// Runs CalculiX on the deck that corbo has filled in and put in the current folder, and prints the outputs.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

const { status, error } = spawnSync('ccx', ['-i', 'beam'], { stdio: ['ignore', 'inherit', 'inherit'] });
if (error) {
  console.error('CalculiX (ccx) was not found. On Debian or Ubuntu: apt install calculix-ccx');
  // As from a shell, 127 tells corbo that the fault is the set-up's and not this trial's.
  process.exit(127);
}
if (status !== 0) process.exit(status ?? 1);

/** The numbers on the first line under a heading of beam.dat. */
function printed(heading) {
  const [, line] = new RegExp(`${heading}.*\\s+(.*)`).exec(readFileSync('beam.dat', 'utf8'));
  return line.trim().split(/\s+/).map(Number);
}

/** The stress along the beam at each node, from the fixed columns of beam.frd. */
function bendingStresses() {
  const [block] = /^ -4 {2}STRESS[^]*?^ -3/m.exec(readFileSync('beam.frd', 'utf8'));
  return block.match(/^ -1.*/gm).map((line) => Math.abs(Number(line.slice(13, 25))));
}

console.log(`mass=${1000 * printed('total mass for')[0]}`);
console.log(`deflection=${Math.abs(printed('displacements')[3])}`);
console.log(`stress=${Math.max(...bendingStresses())}`);
