import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { build, type Metafile } from 'esbuild';
import { HTTP_FUNCTIONS, type HttpFunction } from '../functions/table.ts';
import manifest from '../package.json' with { type: 'json' };
import { PACKAGE_ROOT } from '../shared/platform/local/package-root.ts';
import { TOPICS, type QueueTopic } from '../shared/platform/queue/queue.ts';
import { bundlePlugins, type BuiltPlugins } from './build-plugins.ts';
import { getServerOptions } from './esbuild-options.ts';
import { buildLockFile } from './lock-file.ts';
import { pruneFeatures } from './prune-features.ts';

export type FunctionName = HttpFunction | QueueTopic;
export const FUNCTIONS = [...Object.keys(HTTP_FUNCTIONS), ...TOPICS] as FunctionName[];

/** The export that the Functions Framework serves. */
export const ENTRY_POINT = 'portico';

/** The framework starts the bundle, Tasks reads files beside itself, and all clients share one gRPC. */
const EXTERNAL = ['@google-cloud/functions-framework', '@google-cloud/tasks', '@grpc/grpc-js'];

function buildEntrySource(name: FunctionName): string {
  const [host, parts] =
    name in HTTP_FUNCTIONS ? ['createHttpsFunction', 'routes'] : ['createWorkerFunction', 'loadWork'];
  return `import { ${host} } from './cloud-entry.ts';
    import { ${parts} } from './${name}/index.ts';
    export const ${ENTRY_POINT} = await ${host}(${parts});`;
}

async function pinInstalledVersion(name: string): Promise<[string, string]> {
  const installed = await readFile(join(PACKAGE_ROOT, 'node_modules', name, 'package.json'), 'utf8');
  return [name, (JSON.parse(installed) as { version: string }).version];
}

/** Writes a folder that deploys as it is, and returns what went into it. */
export async function buildFunction(
  name: FunctionName,
  folder: string,
  plugins: BuiltPlugins = new Map(),
): Promise<Metafile> {
  const options = {
    ...getServerOptions(folder),
    stdin: {
      contents: buildEntrySource(name),
      resolveDir: join(PACKAGE_ROOT, 'functions'),
      sourcefile: 'entry.js',
    },
    entryNames: 'index',
  };
  const { metafile } = await build({
    ...options,
    external: EXTERNAL,
    plugins: [bundlePlugins(plugins), await pruneFeatures(options)],
    metafile: true,
  });
  // No scripts: the cloud's build would run them.
  const description = {
    name: `portico-${name}`,
    version: manifest.version,
    private: true,
    type: 'module',
    main: 'index.js',
    dependencies: Object.fromEntries(await Promise.all(EXTERNAL.map(pinInstalledVersion))),
  };
  await writeFile(join(folder, 'package.json'), `${JSON.stringify(description, null, 2)}\n`);
  const lock = await buildLockFile(description.name, description.version, description.dependencies);
  await writeFile(join(folder, 'package-lock.json'), `${JSON.stringify(lock, null, 2)}\n`);
  return metafile;
}
