import { Command } from 'commander';
import manifest from '../package.json' with { type: 'json' };
import { applyCommand } from './commands/apply.ts';
import { convertCommand } from './commands/convert.ts';
import { deploymentCommand } from './commands/deployment.ts';
import { describeCommand } from './commands/describe.ts';
import { diffCommand } from './commands/diff.ts';
import { doctorCommand } from './commands/doctor.ts';
import { exportCommand } from './commands/export.ts';
import { getCommand } from './commands/get.ts';
import { impactCommand } from './commands/impact.ts';
import { k8sCommand } from './commands/k8s.ts';
import { loginCommand } from './commands/login.ts';
import { runCommand } from './commands/run.ts';
import { searchCommand } from './commands/search.ts';
import { serveCommand } from './commands/serve.ts';
import { validateCommand } from './commands/validate.ts';

const COMMANDS = [
  serveCommand,
  loginCommand,
  validateCommand,
  convertCommand,
  applyCommand,
  diffCommand,
  exportCommand,
  getCommand,
  describeCommand,
  searchCommand,
  impactCommand,
  runCommand,
  k8sCommand,
  deploymentCommand,
  doctorCommand,
];

export function createProgram(): Command {
  const program = new Command('portico').description(manifest.description).version(manifest.version);
  for (const command of COMMANDS) program.addCommand(command());
  return program;
}
