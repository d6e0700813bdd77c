import { setTimeout } from 'node:timers/promises';
import { Command } from 'commander';
import type { DoctorCheck, DoctorReport } from '../../schemas/doctor.ts';
import { pluralize } from '../../shared/core/plural.ts';
import { connect, withConnection, type ConnectionOptions } from '../client.ts';
import { CommandError } from '../failure.ts';
import { print, sanitize, showProgress, withOutput, type OutputOptions } from '../output.ts';

const POLL_MS = 500;

/** Not a table, which a terminal would cut where the remedy is. */
const describe = ({ status, name, setting, message }: DoctorCheck) =>
  `${status.padEnd(8)}${name}${setting ? ` (${sanitize(setting)})` : ''}: ${sanitize(message)}`;

async function runDoctor(options: ConnectionOptions & OutputOptions): Promise<void> {
  const client = await connect(options);
  // It needs no key, so it can say that the store is down when no key can be looked up.
  await client.get('ready');
  showProgress('Checking…');
  let { data: report } = await client.post<{ data: DoctorReport }>('admin/doctor');
  while (report.status === 'pending') {
    showProgress('Waiting for the test messages…');
    await setTimeout(POLL_MS);
    ({ data: report } = await client.get<{ data: DoctorReport }>(`admin/doctor/${report.id}`));
  }
  showProgress('');
  await print(options, report, () => report.checks.map(describe).join('\n'));
  const failures = report.checks.filter(({ status }) => status === 'failed');
  if (failures.length > 0) throw new CommandError(`${pluralize(failures.length, 'check')} failed`);
}

export const createDoctorCommand = () =>
  withConnection(withOutput(new Command('doctor')))
    .description("check a running installation and name what to fix; needs an admin's key")
    .action(runDoctor);
