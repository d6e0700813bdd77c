import { Command } from 'commander';
import { collect } from '../arguments.ts';
import { withConnection } from '../client.ts';
import type { RunMoldOptions } from '../forge/run.ts';
import { withOutput } from '../output.ts';

export const createRunCommand = () =>
  withConnection(withOutput(new Command('run')))
    .description('run a mold and follow it to its end, or list the molds')
    .argument('[mold]', 'the name of the mold')
    .option('-i, --input <name=value>', 'one input', collect)
    .option('-f, --file <file>', 'inputs as YAML or JSON, which --input overrides')
    .option('--action <action>', 'one of the actions of the mold (default: its primary one)')
    .option('--dry-run', 'show each step and file, and change nothing')
    .option('--idempotency-key <key>', 'the same key gives the same run, and starts no other')
    .option('--no-wait', 'return as soon as the run is accepted')
    .action(async (mold: string | undefined, options: RunMoldOptions) =>
      (await import('../forge/run.ts')).runMold(mold, options),
    );
