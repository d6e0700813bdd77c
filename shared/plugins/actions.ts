import type { TSchema } from '@sinclair/typebox';
import type { ActionResult as PluginResult } from '../../sdk/backend.ts';
import { StepFailure, type Action } from '../forge/actions/action.ts';
import { demand } from '../platform/actor.ts';
import type { Context } from '../platform/context.ts';
import { actionName, type Backend } from './backend.ts';
import { asJson, callerOf, prepareCall } from './call.ts';
import { readChoices, recentChoices } from './choices.ts';
import { isRunning, setupsOf, type Setup } from './settings.ts';

function toAction(setup: Setup, provider: Backend['actions'][number], id: string): Action {
  return {
    id,
    inputs: provider.schema.input as TSchema,
    receivesSecrets: true,
    // It acts with the plugin's credentials, which any repository's author should not get to use.
    trustedOnly: !provider.allowSandboxed,
    isRepeatable: () => provider.repeatable === true,
    async run(inputs, { ctx, runId, signal, log, redact }) {
      for (const permission of setup.plugin.manifest.portico.permissions) demand(ctx.actor, permission);
      const call = await prepareCall(ctx, setup, redact);
      const context = {
        ...call.context,
        caller: callerOf(ctx),
        runId,
        signal,
        log: (message: string) => log(call.redact(String(message))),
      };
      let result: PluginResult | undefined;
      try {
        result = asJson({ given: await provider.handler(context, inputs) }).given;
      } catch (error) {
        throw new StepFailure(call.noteFailure(error), 'unknown');
      }
      if (result?.status === 'success') return { output: call.redact(result.outputs) };
      if (result?.status === 'failed') throw new StepFailure(call.redact(String(result.error)));
      throw new StepFailure(`${id} gave neither the status "success" nor "failed"`, 'unknown');
    },
  };
}

/** The mold actions that the tenant's plugins add, each with and without its version. */
export async function loadMoldActions(ctx: Context, fresh: boolean): Promise<Action[]> {
  return (await setupsOf(ctx, fresh ? readChoices : recentChoices))
    .filter(isRunning)
    .flatMap((setup) =>
      setup.plugin.actions.flatMap((action) =>
        [actionName(action), action.id].map((id) => toAction(setup, action, id)),
      ),
    );
}
