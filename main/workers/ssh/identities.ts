import { join } from 'node:path';
import type { AnyAuthMethod } from 'ssh2';
import { type AgentKey, listAgentKeys } from './agent-keys.ts';
import type { Host } from './config/host.ts';
import { readKeyFile } from './key-file.ts';
import { fingerprintOf } from './public-key.ts';
import { userFolder } from './user-files.ts';

const DEFAULT_FILES = ['id_ed25519', 'id_ecdsa', 'id_rsa'];

interface Identity {
  readonly name: string;
  readonly method: AnyAuthMethod;
}

export interface Identities {
  /** In the order in which to offer them. */
  readonly usable: readonly Identity[];
  /** Why others cannot be offered. These matter only if signing in fails. */
  readonly problems: readonly string[];
  /** The key files that a passphrase would make usable. */
  readonly lockedFiles: readonly string[];
}

export async function findIdentities({ user: username, identities }: Host): Promise<Identities> {
  const { files, filesOnly, agentSocket } = identities;
  const named = files.length > 0;
  const paths = named ? [...new Set(files)] : DEFAULT_FILES.map((name) => join(userFolder(), name));
  const [keyFiles, agentKeys] = await Promise.all([
    Promise.all(paths.map(readKeyFile)),
    agentSocket ? listAgentKeys(agentSocket) : [],
  ]);

  const fromAgent = (name: string, agent: AgentKey): Identity => ({
    name,
    method: { type: 'agent', username, agent },
  });
  const fromFiles: Identity[] = [];
  const problems: string[] = [];
  const lockedFiles: string[] = [];
  const spare = new Set(agentKeys);
  for (const file of keyFiles) {
    const held = agentKeys?.find(({ key }) => file.publicKey?.equals(key.getPublicSSH()));
    if (held) spare.delete(held);
    if (file.state === 'usable') {
      fromFiles.push({ name: file.path, method: { type: 'publickey', username, key: file.key } });
    } else if (held) {
      fromFiles.push(fromAgent(file.path, held));
    } else if (named || file.state !== 'missing') {
      problems.push(file.problem);
      if (file.state === 'locked') lockedFiles.push(file.path);
    }
  }
  if (agentSocket && !agentKeys) {
    problems.push(
      `No ssh-agent answers at ${agentSocket}. Start one, or correct SSH_AUTH_SOCK or IdentityAgent.`,
    );
  }

  // Files go first, because a server hangs up after a few wrong keys and an agent may hold many.
  const others = filesOnly ? [] : [...spare];
  const usable = [
    ...fromFiles,
    ...others.map((held) => fromAgent(`${fingerprintOf(held.key.getPublicSSH())} from ssh-agent`, held)),
  ];
  return { usable, problems, lockedFiles };
}
