import type { BuildOptions } from 'esbuild';
import { PACKAGE_ROOT } from '../shared/platform/local/package-root.ts';

/** Bundled CommonJS packages expect these two. */
const COMMONJS_GLOBALS = `import { createRequire as __createRequire } from 'node:module';
const require = __createRequire(import.meta.url), __dirname = import.meta.dirname;`;

/** What the CLI and the functions have in common. */
export const getServerOptions = (outdir: string) =>
  ({
    absWorkingDir: PACKAGE_ROOT,
    outdir,
    bundle: true,
    platform: 'node',
    target: 'node20.19',
    format: 'esm',
    // What the source imports lazily stays in a file of its own, which a start does not read.
    splitting: true,
    chunkNames: 'chunks/[name]-[hash]',
    banner: { js: COMMONJS_GLOBALS },
    // Names and lines stay, so that a stack trace can still be read.
    minifySyntax: true,
    logLevel: 'error',
  }) satisfies BuildOptions;

export const getCliOptions = (outdir: string) =>
  ({
    ...getServerOptions(outdir),
    entryPoints: ['cli/main.ts'],
    // These have binaries or read files beside themselves. The rest is bundled, since finding modules is most of a start.
    external: ['libsql', 'esbuild', 'oidc-provider'],
  }) satisfies BuildOptions;

/** One file that needs nothing beside it. */
export const getAgentOptions = (outdir: string) =>
  ({
    ...getServerOptions(outdir),
    entryPoints: ['cli/agent.ts'],
    splitting: false,
    outExtension: { '.js': '.mjs' },
  }) satisfies BuildOptions;
