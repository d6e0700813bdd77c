import type { Static, TObject } from '@sinclair/typebox';
import type { Permission } from '../../../schemas/permissions.ts';
import type { Context } from '../../platform/context.ts';

export interface McpTool<Input extends TObject = TObject> {
  name: string;
  /** Written for a model: what it answers, and when to choose it. */
  description: string;
  permission: Permission;
  input: Input;
  /** It changes something outside the conversation. */
  writes?: boolean;
  call(ctx: Context, input: Static<Input>): Promise<object>;
}

export const defineTool = <Input extends TObject>(tool: McpTool<Input>): McpTool => tool;
