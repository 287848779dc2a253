import { messageOf, UserError } from '../../../errors/user-error.ts';
import { type Destination, formatDestination, parseDestination } from '../destination.ts';
import { errorAt } from './directives.ts';
import { type Host, hostFrom, proxyOf } from './host.ts';
import { type ConfigSource, readSettings } from './read-settings.ts';
import type { Settings } from './settings.ts';

// The depth is limited, since tokens such as `%h` can make a loop of jump hosts in which no name repeats.
const MAX_JUMP_DEPTH = 10;

export interface Route {
  /** In the order in which they are visited. */
  readonly jumps: readonly Host[];
  readonly target: Host;
}

/** `leadsTo` names the hosts that wait for this one as their jump host. */
export async function findRoute(
  destination: Destination,
  source: ConfigSource,
  leadsTo: readonly string[] = [],
): Promise<Route> {
  const name = formatDestination(destination);
  if (leadsTo.includes(name) || leadsTo.length > MAX_JUMP_DEPTH) {
    throw new UserError(
      'invalid',
      `ProxyJump goes round in a loop: ${[...leadsTo, name].join(' → ')}. ` +
        'Give the first jump host "ProxyJump none" at the top of your SSH configuration.',
    );
  }
  const settings = await readSettings(destination, source);
  const target = hostFrom(settings);
  const [first, ...later] = jumpDestinations(settings);
  if (!first) return { jumps: [], target };

  // As in OpenSSH, only the first of a chain is reached by way of its own proxy.
  const start = await findRoute(first, source, [...leadsTo, name]);
  const jumps = [...start.jumps, start.target];
  for (const jump of later) jumps.push(hostFrom(await readSettings(jump, source)));
  return { jumps, target };
}

function jumpDestinations(settings: Settings): Destination[] {
  const directive = settings.first('proxyjump');
  const chain = proxyOf(settings, 'proxyjump');
  if (!directive || chain === undefined) return [];
  try {
    return chain.split(',').map((jump) => parseDestination(jump.trim()));
  } catch (error) {
    throw errorAt(directive, messageOf(error));
  }
}
