import { Command } from 'commander';
import manifest from '../package.json' with { type: 'json' };
import { createApplyCommand, createDiffCommand } from './commands/apply.ts';
import { createConvertCommand } from './commands/convert.ts';
import { createDeploymentCommand } from './commands/deployment.ts';
import { createDescribeCommand, createImpactCommand } from './commands/describe.ts';
import { createDoctorCommand } from './commands/doctor.ts';
import { createExportCommand } from './commands/export.ts';
import { createGetCommand } from './commands/get.ts';
import { createK8sCommand } from './commands/k8s.ts';
import { createLoginCommand } from './commands/login.ts';
import { createRunCommand } from './commands/run.ts';
import { createSearchCommand } from './commands/search.ts';
import { createServeCommand } from './commands/serve.ts';
import { createValidateCommand } from './commands/validate.ts';

const COMMANDS = [
  createServeCommand,
  createLoginCommand,
  createValidateCommand,
  createConvertCommand,
  createApplyCommand,
  createDiffCommand,
  createExportCommand,
  createGetCommand,
  createDescribeCommand,
  createSearchCommand,
  createImpactCommand,
  createRunCommand,
  createK8sCommand,
  createDeploymentCommand,
  createDoctorCommand,
];

export function createProgram(): Command {
  const program = new Command('portico').description(manifest.description).version(manifest.version);
  for (const command of COMMANDS) program.addCommand(command());
  return program;
}
