import { BlockList, isIP } from 'node:net';

/** Whether a text is an IP address, or a range such as `10.0.0.0/8`. */
export function isNetwork(text: string): boolean {
  const [, address = '', bits = '0'] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(text) ?? [];
  return isIP(address) !== 0 && Number(bits) <= (isIP(address) === 4 ? 32 : 128);
}

export function isAmong(address: string, networks: readonly string[]): boolean {
  if (networks.length === 0 || !isIP(address)) return false;
  const list = new BlockList();
  for (const [first = '', bits] of networks.map((network) => network.split('/'))) {
    if (bits === undefined) list.addAddress(first, familyOf(first));
    else list.addSubnet(first, Number(bits), familyOf(first));
  }
  return list.check(address, familyOf(address));
}

function familyOf(address: string): 'ipv4' | 'ipv6' {
  return isIP(address) === 4 ? 'ipv4' : 'ipv6';
}
