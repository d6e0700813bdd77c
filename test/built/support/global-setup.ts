import { install, pack } from './commands.ts';

/** Installs a tarball of the files as they are, once for the run. */
export async function setup() {
  process.env.PORTICO_TEST_INSTALL = await install(await pack());
}
