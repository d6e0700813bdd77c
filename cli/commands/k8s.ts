import { Command, InvalidArgumentError, Option } from 'commander';
import type { Cluster } from '../../schemas/kubernetes.ts';
import { collect } from '../arguments.ts';
import { connect, withConnection, type ConnectionOptions } from '../client.ts';
import type { PushOptions } from '../kubernetes/push.ts';
import { formatTable, print, withOutput, type OutputOptions } from '../output.ts';

function addTeam(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, namespace, team] = /^([^=]+)=(.+)$/.exec(text) ?? [];
  if (!namespace || !team) throw new InvalidArgumentError('Write it as namespace=team.');
  return { ...earlier, [namespace]: team };
}

const createPushCommand = () =>
  withConnection(withOutput(new Command('push')))
    .description("send a snapshot of a cluster's workloads")
    .requiredOption('--cluster <name>', 'what the portal calls this cluster')
    .option('--environment <name>', 'the environment that it is part of')
    .addOption(
      new Option('-f, --file <file>', 'read `kubectl get -o json|yaml` output, or - for standard input')
        .argParser(collect)
        .conflicts(['kubeconfig', 'context']),
    )
    .option('--kubeconfig <file>', "default: KUBECONFIG, ~/.kube/config, or the pod's service account")
    .option('--context <name>', "the kubeconfig's context to use")
    .option('-n, --namespace <name>', 'only this namespace', collect)
    .option('--exclude-namespace <name>', 'not this namespace', collect)
    .option('--team-label <label>', 'the namespace label that names the team (default: team)')
    .option('--team <namespace=team>', 'the team of a namespace that lacks the label', addTeam)
    .option('--partial', 'keep the workloads that this snapshot does not list')
    .option('--allow-empty', 'send a snapshot even if it has no workload')
    .option('--observed-at <time>', 'when the file was written, such as 2030-01-31T09:00:00Z (default: now)')
    .option('--dry-run', 'print the snapshot and send nothing')
    .action(async (options: PushOptions) => (await import('../kubernetes/push.ts')).pushSnapshot(options));

async function listClusters(options: ConnectionOptions & OutputOptions): Promise<void> {
  const clusters = await (await connect(options)).list<Cluster>('kubernetes/clusters');
  const rows = clusters.map(({ name, environment, workloads, skipped_count, observed_at, stale }) => {
    return [name, environment, workloads, skipped_count, observed_at, stale ? 'stale' : 'reporting'];
  });
  const headings = ['NAME', 'ENVIRONMENT', 'WORKLOADS', 'SKIPPED', 'LAST REPORT', 'STATE'];
  await print(options, clusters, () =>
    rows.length ? formatTable(headings, rows) : 'No cluster has reported.',
  );
}

export const createK8sCommand = () =>
  new Command('k8s')
    .description('report and list Kubernetes clusters')
    .addCommand(createPushCommand())
    .addCommand(
      withConnection(withOutput(new Command('clusters')))
        .description('list clusters, and when each last reported')
        .action(listClusters),
    );
