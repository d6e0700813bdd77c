import { Command } from 'commander';
import type { DescribeOptions } from '../catalog/describe.ts';
import { withConnection } from '../client.ts';
import { withOutput } from '../output.ts';

export const createImpactCommand = () =>
  createEntityCommand('impact', async () => (await import('../catalog/impact.ts')).printImpact).description(
    'list everything that depends on an entity, and the teams to tell',
  );

/** A command about one entity. `load` imports what it does. */
const createEntityCommand = (
  command: string,
  load: () => Promise<(words: string[], options: DescribeOptions) => Promise<void>>,
) =>
  withConnection(withOutput(new Command(command)))
    .argument('<entity>', 'a name, kind:name, kind:namespace/name, an id, or a kind')
    .argument('[name]', 'the name, after a kind')
    .option('-n, --namespace <namespace>', 'the namespace of the name')
    .action(async (first: string, name: string | undefined, options: DescribeOptions) =>
      (await load())(name ? [first, name] : [first], options),
    );

export const createDescribeCommand = () =>
  createEntityCommand(
    'describe',
    async () => (await import('../catalog/describe.ts')).describeEntity,
  ).description('show an entity with its relations, sources and problems');
