import { DEFAULT_TENANT, memoize, type Platform } from '../platform.ts';
import { watchGitHub, type StatusCounts } from './github-traffic.ts';
import type { MetricObservation, Prometheus } from './prometheus.ts';

const OBSERVATIONS_BEFORE_LOADING = 1000;

/** Observations wait in a list until the first scrape, or until there are many, so that a start loads no library. */
export class Metrics {
  private readonly early: MetricObservation[] = [];
  private readonly github: StatusCounts[];
  private prometheus: Prometheus | undefined;

  constructor(private readonly platform: Platform) {
    this.github = watchGitHub(platform.config);
  }

  observe(observation: MetricObservation): void {
    if (this.prometheus) return this.prometheus.observe(observation);
    if (this.early.push(observation) !== OBSERVATIONS_BEFORE_LOADING) return;
    this.load().catch((err: unknown) => this.platform.log.error({ err }, 'Metrics could not be started'));
  }

  async scrape(): Promise<{ text: string; contentType: string }> {
    return (await this.load()).scrape();
  }

  private async load(): Promise<Prometheus> {
    const { Prometheus } = await import('./prometheus.ts');
    this.prometheus ??= new Prometheus(this.platform, this.github);
    for (const observation of this.early.splice(0)) this.prometheus.observe(observation);
    return this.prometheus;
  }
}

/** Undefined in a deployed function, whose instances come and go where no scraper can reach them. */
export const findMetrics = (platform: Platform): Metrics | undefined =>
  platform.projectId ? undefined : memoize(platform, DEFAULT_TENANT, Metrics, () => new Metrics(platform));
