/** Writes problem.schema.json from the definition that validates problems. A test fails when it is stale. */
import { writeFileSync } from 'node:fs';
import { problemJsonSchema } from '../src/problem/schema.js';
import { packagePath } from '../src/node/paths.js';

writeFileSync(packagePath('problem.schema.json'), `${JSON.stringify(problemJsonSchema(), null, 2)}\n`);
