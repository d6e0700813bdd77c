import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { Command } from 'commander';
import type { Me } from '../../schemas/me.ts';
import { connect, parseServerUrl, withConnection, type ConnectionOptions } from '../client.ts';
import { getCredentialsPath, loadCredentials, saveCredentials } from '../credentials.ts';
import { CommandError, EXIT } from '../failure.ts';
import { sanitize } from '../output.ts';

async function askForKey(server: string): Promise<string> {
  if (!process.stdin.isTTY) return text(process.stdin);
  process.stderr.write(`Create an API key at ${server}/settings/api-keys and paste it here: `);
  // What is typed goes nowhere, so the key stays off the screen.
  const output = new Writable({ write: (_chunk, _encoding, done) => done() });
  const terminal = createInterface({ input: process.stdin, output, terminal: true });
  try {
    return await terminal.question('');
  } finally {
    terminal.close();
    process.stderr.write('\n');
  }
}

async function login(address: string | undefined, options: ConnectionOptions): Promise<void> {
  const given =
    address ?? options.server ?? (process.env.PORTICO_SERVER || (await loadCredentials())?.server);
  if (!given)
    throw new CommandError('Name the portal: portico login https://portal.example.com', EXIT.invalidInput);
  const server = parseServerUrl(given);
  const token = (options.token ?? (process.env.PORTICO_TOKEN || (await askForKey(server)))).trim();
  if (!token) throw new CommandError('No API key was given', EXIT.notAuthenticated);
  const { data: me } = await (await connect({ server, token })).get<{ data: Me }>('me');
  await saveCredentials({ server, token });
  console.log(
    `Signed in to ${server} as ${sanitize(me.name)} (${me.role}). The key is kept in ${getCredentialsPath()}.`,
  );
}

export const createLoginCommand = () =>
  withConnection(new Command('login'))
    .description('check an API key and keep it for later commands')
    .argument('[url]', "the portal's address")
    .action(login);
