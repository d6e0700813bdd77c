// What runs in a Kubernetes cluster: the `k8s` commands alone, so that its image is one small file.

import { Command } from 'commander';
import manifest from '../package.json' with { type: 'json' };
import { createK8sCommand } from './commands/k8s.ts';
import { executeProgram } from './execute.ts';

await executeProgram(new Command('portico').version(manifest.version).addCommand(createK8sCommand()));
