import { CommanderError, type Command } from 'commander';
import { getErrorMessage } from '../shared/platform/errors.ts';
import { CommandError, EXIT } from './failure.ts';

/** Makes a usage error throw instead of exiting, so that it gets the exit code for invalid input. */
function throwOnMisuse(command: Command): Command {
  command.commands.forEach(throwOnMisuse);
  return command.exitOverride().showHelpAfterError('Add --help to see the options.');
}

/** Runs what the process's arguments ask for, and sets its exit code. */
export async function executeProgram(program: Command): Promise<void> {
  // A reader that has seen enough, such as `head`, is not a failure.
  process.stdout.on('error', (error: NodeJS.ErrnoException) =>
    process.exit(error.code === 'EPIPE' ? 0 : EXIT.error),
  );
  try {
    await throwOnMisuse(program).parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : EXIT.invalidInput;
    } else {
      if (getErrorMessage(error)) console.error(`portico: ${getErrorMessage(error)}`);
      process.exitCode = error instanceof CommandError ? error.exitCode : EXIT.error;
    }
  }
}
