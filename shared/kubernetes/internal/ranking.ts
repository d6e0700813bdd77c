import type { Environment, EnvironmentType } from '../../../schemas/environments.ts';
import { guessEnvironmentType } from '../../environments/environment-list.ts';
import { toPlaceId, type WorkloadLocation } from './place.ts';

/** A place of no known type may well be production, so it comes before those that are known not to be. */
const TYPE_ORDER: (EnvironmentType | undefined)[] = [
  'production',
  undefined,
  'staging',
  'development',
  'sandbox',
];

/** Orders an entity's workloads, production first. It ignores health, so the order is stable. */
export class WorkloadRanking {
  private readonly environments: Map<string | undefined, Environment>;

  constructor(environments: readonly Environment[]) {
    this.environments = new Map(environments.map((environment) => [environment.id, environment]));
  }

  findEnvironment(place: WorkloadLocation): Environment | undefined {
    return this.environments.get(place.environment_id);
  }

  findType(place: WorkloadLocation): EnvironmentType | undefined {
    return (
      this.findEnvironment(place)?.type ??
      guessEnvironmentType(place.namespace) ??
      guessEnvironmentType(place.cluster)
    );
  }

  /** By type of environment, then its order, then cluster and namespace. */
  sort(places: readonly WorkloadLocation[]): WorkloadLocation[] {
    const rank = (place: WorkloadLocation) => TYPE_ORDER.indexOf(this.findType(place));
    const getOrder = (place: WorkloadLocation) =>
      this.findEnvironment(place)?.order ?? Number.MAX_SAFE_INTEGER;
    return places.toSorted(
      (a, b) => rank(a) - rank(b) || getOrder(a) - getOrder(b) || (toPlaceId(a) < toPlaceId(b) ? -1 : 1),
    );
  }
}
