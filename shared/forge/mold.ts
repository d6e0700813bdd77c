import type { ApprovalFlow, InputField, MoldButton } from '../../schemas/mold.ts';

export interface RetryPolicy {
  attempts: number;
  delay_ms: number;
  backoff: 'exponential' | 'linear' | 'fixed';
}

/** A step of either format. Strings in `inputs`, `condition`, `for_each` and `outputs` are templates. */
export interface MoldStep {
  id: string;
  name: string;
  format: 'action' | 'adapter';
  /** The name of its action or adapter. */
  uses: string;
  inputs: Record<string, unknown>;
  condition?: string;
  depends_on?: string[];
  timeout_ms?: number;
  retry?: RetryPolicy;
  continue_on_error?: boolean;
  for_each?: unknown;
  item_var?: string;
  outputs?: Record<string, unknown>;
}

/** A mold as it runs, whichever way it was written. */
export interface Mold {
  slug: string;
  version: string;
  title: string;
  description: string;
  author?: string;
  icon?: string;
  category?: string;
  tags: string[];
  /** An object's schema, with the mold's `defaults` in place. */
  inputs: InputField;
  /** The `defaults` that belong to no input. */
  constants?: Record<string, unknown>;
  actions: MoldButton[];
  approval?: ApprovalFlow;
  /** In the order in which they run. */
  steps: MoldStep[];
  rollback?: MoldStep[];
  links?: { title: string; url: string }[];
  outputs?: Record<string, unknown>;
}
