import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import { jobs } from '../jobs/job.ts';
import { MINUTE, SECOND } from '../limits/units.ts';
import { DEFAULT_TENANT, getStore, type Platform } from '../platform.ts';
import type { StatusCounts } from './github-traffic.ts';

export type MetricObservation = { durationMs: number } & (
  { method: string; route: string; status: number } | { type: string; outcome: string }
);

const REQUEST_SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10];
const JOB_SECONDS = [0.01, 0.05, 0.25, 1, 5, 15, 60, 180, 600];
/** By then a sweep has had its chance to send the job again. */
const OVERDUE_MS = 6 * MINUTE;

/** Every metric of `portico serve`. */
export class Prometheus {
  private readonly registry = new Registry();
  private readonly requests = this.counter('http_requests', 'Requests answered.', [
    'method',
    'route',
    'status',
  ]);
  private readonly requestTime = this.histogram('http_request', ['method', 'route'], REQUEST_SECONDS);
  private readonly jobRuns = this.counter('job_runs', 'Runs of jobs, by how they ended.', [
    'type',
    'outcome',
  ]);
  private readonly jobTime = this.histogram('job_run', ['type'], JOB_SECONDS);
  private readonly openJobs = this.gauge('jobs_open', 'Jobs that are waiting or running.');
  private readonly overdueJobs = this.gauge('jobs_overdue', 'Open jobs that were due over six minutes ago.');
  private readonly reads = this.counter('store_reads', 'Documents read.', ['collection']);
  private readonly writes = this.counter('store_writes', 'Documents written or deleted.', ['collection']);
  private readonly githubRequests = this.counter('github_requests', 'Requests sent to GitHub.', ['status']);
  private watchesProcess = false;

  constructor(
    private readonly platform: Platform,
    private readonly github: StatusCounts[],
  ) {}

  observe(observation: MetricObservation): void {
    const seconds = observation.durationMs / SECOND;
    if ('route' in observation) {
      const { method, route, status } = observation;
      this.requests.inc({ method, route, status });
      this.requestTime.observe({ method, route }, seconds);
    } else {
      const { type, outcome } = observation;
      this.jobRuns.inc({ type, outcome });
      this.jobTime.observe({ type }, seconds);
    }
  }

  async scrape(): Promise<{ text: string; contentType: string }> {
    // Watching the event loop takes a timer, which an installation that nobody scrapes does without.
    if (!this.watchesProcess) collectDefaultMetrics({ register: this.registry });
    this.watchesProcess = true;
    const store = getStore(this.platform, DEFAULT_TENANT);
    this.openJobs.set(await store.count(jobs, 'open'));
    this.overdueJobs.set(await store.count(jobs, 'open', { to: this.platform.clock.now() - OVERDUE_MS }));
    this.copyTotals();
    return { text: await this.registry.metrics(), contentType: this.registry.contentType };
  }

  private copyTotals(): void {
    for (const counter of [this.reads, this.writes, this.githubRequests]) counter.reset();
    for (const [collection, { reads, writes }] of Object.entries(this.platform.usage.byCollection)) {
      this.reads.inc({ collection }, reads);
      this.writes.inc({ collection }, writes);
    }
    for (const [status, count] of this.github.flatMap((counts) => [...counts])) {
      this.githubRequests.inc({ status }, count);
    }
  }

  private counter(name: string, help: string, labelNames: string[]): Counter {
    return new Counter({ name: `portico_${name}_total`, help, labelNames, registers: [this.registry] });
  }

  private gauge(name: string, help: string): Gauge {
    return new Gauge({ name: `portico_${name}`, help, registers: [this.registry] });
  }

  private histogram(subject: string, labelNames: string[], buckets: number[]): Histogram {
    const [name, help] = [`portico_${subject}_duration_seconds`, 'How long each took.'];
    return new Histogram({ name, help, labelNames, buckets, registers: [this.registry] });
  }
}
