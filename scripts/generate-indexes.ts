import { writeFile } from 'node:fs/promises';
import { format, resolveConfig } from 'prettier';
import { INDEX_FILE, listNeededIndexes } from './index-file.ts';

const needed = await listNeededIndexes();
const style = { ...(await resolveConfig(INDEX_FILE)), filepath: INDEX_FILE };
await writeFile(INDEX_FILE, await format(JSON.stringify(needed), style));
console.error(
  `Wrote ${needed.indexes.length} indexes and ${needed.fieldOverrides.length} field settings to ${INDEX_FILE}`,
);
