import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { parse } from 'yaml';
import { PACKAGE_ROOT } from '../shared/platform/local/package-root.ts';

export interface DemoPerson {
  id: string;
  email: string;
  name: string;
  title: string;
  github?: string;
  groups: string[];
}

export interface DemoDirectory {
  people: DemoPerson[];
  groups: { name: string; description: string }[];
}

/** The demo company's people and groups, as a fresh copy that the caller may change. */
export const readDemoDirectory = async (): Promise<DemoDirectory> =>
  parse(await readFile(join(PACKAGE_ROOT, 'examples/directory.yaml'), 'utf8')) as DemoDirectory;
