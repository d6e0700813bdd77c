/** A loopback server that plays an outside service, with what Portico needs to reach it. */
export interface StandIn {
  /** Top-level keys of portico.yaml. */
  settings: Record<string, unknown>;
  /** Keys of the default JSON secret. */
  secrets: Record<string, string>;
  close(): Promise<void>;
}
