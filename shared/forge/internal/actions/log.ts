import { ADAPTER_INPUTS } from '../../../../schemas/mold-actions.ts';
import { defineAction, type ActionCall } from '../../action.ts';

function write({ message }: { message: string }, call: ActionCall) {
  call.log(message);
  return { output: { message } };
}

export const logAction = defineAction({ id: 'log', inputs: ADAPTER_INPUTS.log, preview: write, run: write });
