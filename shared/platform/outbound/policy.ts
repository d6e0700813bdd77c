import ipaddr from 'ipaddr.js';

export interface OutboundPolicy {
  /** `host`, `host:port` or `*.example.com`. Without a port, only those of HTTP and HTTPS. */
  allowedHosts: readonly string[];
  /** Addresses and CIDR ranges that may be called although they are not public. */
  allowedNetworks: readonly string[];
}

const stripBrackets = (host: string) => host.replace(/^\[(.*)\]$/, '$1');

function splitHost(entry: string): { host: string; port?: string } {
  const [, host = entry, port] = /^(.*?)(?::(\d+))?$/.exec(entry.toLowerCase()) ?? [];
  return { host, port };
}

export function isAllowedHost({ allowedHosts }: OutboundPolicy, url: URL): boolean {
  const port = url.port || (url.protocol === 'https:' ? '443' : '80');
  return allowedHosts.map(splitHost).some((entry) => {
    const isHost = entry.host.startsWith('*.')
      ? url.hostname.endsWith(entry.host.slice(1))
      : url.hostname === entry.host;
    return isHost && (entry.port ? entry.port === port : url.port === '');
  });
}

/** The address in a URL that has one in place of a name. */
export function findLiteralAddress({ hostname }: URL): string | undefined {
  const host = stripBrackets(hostname);
  return ipaddr.isValid(host) ? host : undefined;
}

function isWithin(address: ipaddr.IPv4 | ipaddr.IPv6, network: string): boolean {
  if (ipaddr.isValid(network))
    return ipaddr.process(network).toNormalizedString() === address.toNormalizedString();
  if (!ipaddr.isValidCIDR(network)) return false;
  const range = ipaddr.parseCIDR(network);
  return range[0].kind() === address.kind() && address.match(range);
}

/** Public addresses pass. Any other must be in an allowed network, or be listed itself as a host. */
export function isAllowedAddress({ allowedHosts, allowedNetworks }: OutboundPolicy, text: string): boolean {
  if (!ipaddr.isValid(text)) return false;
  const address = ipaddr.process(text);
  // Only 2000::/3 is given out. Outside it, an IPv6 address can carry an IPv4 one.
  if (address.range() === 'unicast' && (address.kind() === 'ipv4' || isWithin(address, '2000::/3')))
    return true;
  const listed = allowedHosts.map((entry) => stripBrackets(splitHost(entry).host));
  return [...allowedNetworks, ...listed].some((network) => isWithin(address, network));
}
