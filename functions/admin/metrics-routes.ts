import { forbidden, PorticoError } from '../../shared/platform/errors.ts';
import { route, type Route } from '../../shared/platform/http/route.ts';
import { DEFAULT_TENANT } from '../../shared/platform/platform.ts';
import { findMetrics } from '../../shared/platform/telemetry/metrics.ts';

const adminMetrics = route({
  method: 'GET',
  path: '/admin/metrics',
  summary: "Give the metrics of `portico serve`, in Prometheus's text format",
  access: 'admin:read',
  produces: ['text/plain'],
  async handle({ ctx, platform }) {
    if (ctx.tenant !== DEFAULT_TENANT) {
      throw forbidden(
        'Metrics cover the whole installation, so only an admin of the default organization may read them',
      );
    }
    const metrics = findMetrics(platform);
    if (!metrics) {
      throw new PorticoError(
        404,
        'NOT_FOUND',
        'On Google Cloud, metrics are in the Cloud Monitoring dashboard named Portico',
      );
    }
    const { text, contentType } = await metrics.scrape();
    return new Response(text, { headers: { 'Content-Type': contentType } });
  },
});

export const metricsRoutes = [
  adminMetrics,
  {
    ...adminMetrics,
    base: '',
    path: '/metrics',
    // Where there are no metrics, anyone may be told so.
    isOpen: (platform) => platform.config.telemetry.open_metrics || !findMetrics(platform),
  } satisfies Route,
];
