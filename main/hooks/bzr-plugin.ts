import { MAX_CHANGES_IN_PUSH } from '../model/source/change.ts';
import { MARK } from './script.ts';

/** The list of hooks, which lies beside the plugin. */
export const BZR_HOOKS_FILE = 'headrace-hooks.json';

/**
 * The plugin's source. It takes commands from the user's own list and never from a branch's settings, since a
 * stranger's branch could then run anything.
 */
export const BZR_PLUGIN = `${MARK}
"""Tells a Headrace farm of new revisions in the folders that ${BZR_HOOKS_FILE} lists."""

import json
import os
import subprocess

from breezy import branch, commands, trace, urlutils

waiting = []


def folder_of(transport):
    # A smart server reaches its branches through filters.
    while hasattr(transport, "_filter"):
        transport = transport.server.backing_transport.clone(transport._filter("."))
    if transport.base.startswith("file:"):
        return os.path.realpath(urlutils.local_path_from_url(transport.base))


def describe(params, name):
    repository = params.branch.repository
    history = repository.get_graph().iter_lefthand_ancestry(params.new_revid, [params.old_revid, b"null:"])
    count = min(max(params.new_revno - params.old_revno, 1), ${MAX_CHANGES_IN_PUSH})
    commits = []
    for number, revision_id in zip(range(params.new_revno, params.new_revno - count, -1), history):
        revision = repository.get_revision(revision_id)
        delta = repository.get_revision_delta(revision_id)
        entries = delta.added + delta.removed + delta.renamed + delta.kind_changed + delta.modified
        commits.insert(0, {
            "who": revision.get_apparent_authors()[0],
            "revision": str(number),
            "branch": name,
            "files": sorted({path for entry in entries for path in entry.path if path}),
            "comments": revision.message.rstrip(),
            "seconds": revision.timestamp,
        })
    return commits


def note(params):
    folder = folder_of(params.branch.user_transport)
    if not folder or params.new_revid == params.old_revid:
        return
    with open(os.path.join(os.path.dirname(__file__), "${BZR_HOOKS_FILE}"), encoding="utf-8") as file:
        hooks = json.load(file)
    for root, launch in hooks.items():
        if (folder + os.sep).startswith(root + os.sep):
            name = folder[len(root) + 1:].replace(os.sep, "/") or None
            waiting.append((launch, describe(params, name)))
    # A command holds its work tree locked against the master until it ends. A server has none, and may never end.
    if not params.branch.user_url.startswith("file:"):
        send()


def send(command=None):
    while waiting:
        launch, commits = waiting.pop(0)
        # A server's stdout is its connection.
        subprocess.run(
            launch["argv"] + ["post_change_branch_tip"],
            env={**os.environ, **launch["env"]},
            input=json.dumps(commits).encode(),
            stdout=subprocess.DEVNULL,
        )


def harmless(hook):
    def run(argument):
        try:
            hook(argument)
        except Exception as error:
            trace.warning("Headrace was not told of this revision: %s", error)

    return run


branch.Branch.hooks.install_named_hook("post_change_branch_tip", harmless(note), "headrace")
commands.Command.hooks.install_named_hook("post_command", harmless(send), "headrace")
`;
