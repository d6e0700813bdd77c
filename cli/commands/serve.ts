import { Command, InvalidArgumentError } from 'commander';
import type { ServeOptions } from '../serve/serve.ts';

function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65_535)
    throw new InvalidArgumentError('It must be from 0 to 65535.');
  return Number(text);
}

export const createServeCommand = () =>
  new Command('serve')
    .description('run the whole portal on this machine')
    .option('--port <port>', 'the port to listen on; 0 takes a free one', parsePort, 8080)
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .option('--data <dir>', 'where data is kept (default: .portico/data, or .portico/demo)')
    .option('--config <file>', 'the configuration (default: portico.yaml)')
    .option('--trust-proxy', "take the client's address from X-Forwarded-For")
    .option('--demo', 'run with an invented company, identity provider and GitHub')
    .option('--repos <dir>', 'with --demo, serve each <dir>/<org>/<repo> as a repository')
    .action(async (options: ServeOptions) => (await import('../serve/serve.ts')).serve(options));
