import { Type, type Static } from '@sinclair/typebox';
import { HttpUrl, MapOf, SecretRef, Strict } from '../common.ts';

export const TelemetrySettings = Strict(
  {
    otlp_endpoint: Type.Optional({
      ...HttpUrl,
      description: 'An OpenTelemetry collector that takes OTLP over HTTP. Without it, no trace is exported.',
    }),
    otlp_headers: MapOf(SecretRef, {
      default: {},
      propertyNames: { pattern: '^[A-Za-z0-9_-]+$' },
      description: 'Headers for the collector, such as `Authorization`, each read from a secret.',
    }),
    service_name: Type.String({
      minLength: 1,
      maxLength: 255,
      default: 'portico',
      description: 'The `service.name` of every span.',
    }),
    sample_ratio: Type.Number({
      minimum: 0,
      maximum: 1,
      default: 1,
      description: 'The share of traces that are exported. A trace is kept or left out whole.',
    }),
    open_metrics: Type.Boolean({
      default: false,
      description: 'Whether anyone may read `/metrics` under `portico serve`, without a key.',
    }),
  },
  { default: {} },
);
export type TelemetrySettings = Static<typeof TelemetrySettings>;
