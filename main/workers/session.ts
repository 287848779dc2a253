import type { WorkerFacts } from '../../agent/protocol/commands.ts';
import { abortable } from '../concurrency/abortable.ts';
import type { WorkerAccess } from '../model/farm.ts';
import type { ConnectContext, WorkerType } from '../sdk/transport.ts';
import { bootstrap } from './bootstrap/bootstrap.ts';
import { readAgentBundle, type Installation } from './bootstrap/installation.ts';
import { startLocalAgent } from './bootstrap/local-agent.ts';
import { AgentClient } from './client/agent-client.ts';
import { mirrorOf } from './runtime/release.ts';
import type { DownloadContext } from './runtime/runtime-cache.ts';
import type { Timing } from './timing.ts';

/** A connection on which an agent has answered. */
export interface Session {
  readonly client: AgentClient;
  readonly facts: WorkerFacts;
  /** The daemon is of another version than the one just installed. */
  readonly outdated: boolean;
}

export interface SessionSettings {
  farmId: string;
  home: string;
  agentFile: string;
  types: () => Readonly<Record<string, WorkerType>>;
  timing: Timing;
  /** As farm.yaml has it. Without this, no runtime is downloaded. */
  nodeMirror?: () => string | null;
}

/** The agent outwaits the master, which is the one to decide that a connection is dead. */
const AGENT_SILENCE_FACTOR = 4;

export async function openSession(
  definition: WorkerAccess,
  { farmId, home, agentFile, types, timing, nodeMirror }: SessionSettings,
  {
    onProgress = () => undefined,
    ...attempt
  }: Pick<ConnectContext, 'signal' | 'password' | 'onStage' | 'call'> & {
    onProgress?: DownloadContext['onProgress'];
  },
): Promise<Session> {
  const { signal } = attempt;
  const type = types()[definition.type];
  if (!type) throw new Error(`There is no worker type "${definition.type}". Check the farm's plugins.`);
  const installation: Installation = {
    agent: await readAgentBundle(agentFile),
    worker: definition.name,
    baseDir: definition.baseDir,
    stateName: encodeURIComponent(`${farmId}-${definition.name}`),
  };

  signal.throwIfAborted();
  const link = await type.connect(definition.options, {
    ...attempt,
    home,
    startLocalAgent: () => startLocalAgent(installation, home),
  });
  attempt.onStage?.('agent');
  // Stream errors are ignored, since a failure also ends the output. Without a listener they would crash the process.
  for (const stream of [link.channel.input, link.channel.output]) stream.on('error', () => undefined);

  let client: AgentClient | undefined;
  try {
    const mirror = nodeMirror ? mirrorOf(nodeMirror(), process.env) : null;
    await bootstrap(link, installation, timing, { home, mirror, signal, onProgress });
    client = new AgentClient(link.channel, timing);
    const timeouts = { silenceMs: timing.silenceMs * AGENT_SILENCE_FACTOR, idleMs: timing.agentIdleMs };
    const { result } = await abortable(
      client.request('hello', { ...timeouts, umask: definition.umask }),
      signal,
    );
    return { client, facts: result.facts, outdated: result.version !== installation.agent.version };
  } catch (error) {
    await (client ?? link.channel).close();
    throw error;
  }
}
