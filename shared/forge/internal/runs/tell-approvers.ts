import type { Context } from '../../../platform/context.ts';
import { PermanentJobError } from '../../../platform/jobs/job.ts';
import { sendOutbound } from '../../../platform/outbound/send.ts';
import { isHttpUrl } from '../../../platform/validation.ts';
import { describeApprovers, describeRequester, describeSecretFiles } from '../../status.pure.ts';
import { getOutboundPolicy } from '../../trust.ts';
import { loadRun, truncateMessage } from './record.ts';

/** In chat, angle brackets make links and mentions, and anybody can write a mold's title. */
const escapeForChat = (text: string) =>
  text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');

/** Posts `{text}`, which the incoming webhooks of Slack, Google Chat and Mattermost all take. */
export async function notifyApprovers(
  ctx: Context,
  { run_id, step: index }: { run_id: string; step: number },
) {
  const { approval_webhook } = ctx.config.forge;
  const { status, approval, requested_by, mold_title, secret_files = [] } = await loadRun(ctx.store, run_id);
  const step = approval?.steps[index];
  if (!approval_webhook || !step || status !== 'pending_approval' || approval.current_step !== index) return;

  const url = await ctx.secrets.get(approval_webhook, 'forge.approval_webhook');
  if (!isHttpUrl(url))
    throw new PermanentJobError('The secret of forge.approval_webhook is not an http or https URL');
  const request = escapeForChat(
    `${describeRequester(requested_by)} asks to run ${mold_title}. ${step.name} awaits ${describeApprovers(step)}.`,
  );
  const warning =
    secret_files.length > 0 ? [escapeForChat(truncateMessage(describeSecretFiles(secret_files)))] : [];
  const text = [request, ...warning, new URL(`/runs/${run_id}`, ctx.config.public_url).href].join('\n');
  const answer = await sendOutbound(
    { ...getOutboundPolicy(ctx), allowedHosts: [new URL(url).host] },
    { method: 'POST', url, headers: { 'content-type': 'application/json' }, body: JSON.stringify({ text }) },
  );
  if (answer.status >= 300) throw new Error(`forge.approval_webhook answered with ${answer.status}`);
}
