import { join } from 'node:path';
import { build } from 'esbuild';
import { PACKAGE_ROOT } from '../shared/platform/local/package-root.ts';

const ENTRIES = ['sdk/plugin.ts', 'sdk/ui.ts'].map((entry) => join(PACKAGE_ROOT, entry));

async function writeDeclarations(outDir: string): Promise<void> {
  const { default: ts } = await import('typescript');
  const program = ts.createProgram(ENTRIES, {
    rootDir: PACKAGE_ROOT,
    outDir,
    declaration: true,
    emitDeclarationOnly: true,
    // `npm run typecheck` does that.
    noCheck: true,
    strict: true,
    allowImportingTsExtensions: true,
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.Preserve,
    types: [],
  });
  const [problem] = program.emit().diagnostics;
  if (problem) throw new Error(ts.flattenDiagnosticMessageText(problem.messageText, '\n'));
}

/** What the package exports as `portico/plugin` and `portico/plugin/ui`. */
export async function buildSdk(folder: string): Promise<void> {
  await build({ entryPoints: ENTRIES, outdir: folder, bundle: true, format: 'esm', logLevel: 'error' });
  await writeDeclarations(join(folder, 'types'));
}
