export interface Clock {
  now(): number;
}

export const systemClock: Clock = { now: () => Date.now() };

export const getIsoNow = (clock: Clock): string => new Date(clock.now()).toISOString();
