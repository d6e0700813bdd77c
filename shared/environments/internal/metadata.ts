import { countJsonBytes } from '../../core/batches.ts';
import { invalidField } from '../../platform/errors.ts';
import { environmentLimits } from '../../platform/limits/environments.ts';

export function assertMetadataSize({ metadata }: { metadata?: object }): void {
  const { metadataBytes } = environmentLimits;
  if (countJsonBytes(metadata) > metadataBytes)
    throw invalidField('metadata', `must be at most ${metadataBytes} bytes`);
}
