/** Where a clone keeps what Headrace knows about it. Everything else in `.git`, but the objects, is made anew. */
const STATE = '.git/headrace';

/** Where the master puts `pack`, `refs` and `shallow` for the script. */
export const INBOX = `${STATE}/inbox`;

/** The first word of the script's answer if the clone lacks something. */
export const INCOMPLETE = 'incomplete';

/** What the script is told, in its environment. */
export interface CloneVariables {
  readonly HEADRACE_REVISION: string;
  /** Empty for a detached HEAD. */
  readonly HEADRACE_BRANCH: string;
  /** What `origin/HEAD` points at, or empty. */
  readonly HEADRACE_DEFAULT_BRANCH: string;
  /** Digests of the files `refs` and `shallow`. */
  readonly HEADRACE_REFS_ID: string;
  readonly HEADRACE_SHALLOW_ID: string;
  /** What `git clone` would add to `.git/config`. */
  readonly HEADRACE_CONFIG: string;
  /** The paths of the submodules that are checked out after this clone, one a line. */
  readonly HEADRACE_SUBMODULES: string;
}

/** The functions of the script that the master calls. */
export type CloneAction = 'update_if_complete' | 'receive_and_update' | 'prepare_fetch';

/**
 * Makes a reused clone answer as a fresh one does. It is one script so that a checkout takes one round trip, and it
 * runs in git's own `sh`, which Git for Windows has too.
 */
export const CLONE_SCRIPT = String.raw`
set -e
export GIT_DIR=.git
# git puts its own folder first for an alias, which would pass over a wrapper that the worker has for it.
PATH=${'${PATH#"$GIT_EXEC_PATH":}'}
state=${STATE} inbox=${INBOX} received=${STATE}/received

# Sets $value to the first line of a file, or else to the second argument.
load() {
  value=$2
  [ ! -f "$1" ] || read -r value <"$1" || :
}

# A hard link keeps the time of an index, by which git notices a file that was edited just after it was written.
link() {
  ln -f "$1" "$2" 2>/dev/null || { rm -f "$2"; cp -p "$1" "$2"; }
}

# A build that repacks may drop objects too, so they are all sent again if a pack has gone.
check_objects() {
  for folder in .git .git/objects $state; do
    if [ -L $folder ] || [ -f $folder ]; then rm -f $folder; fi
  done
  [ -f $received/packs ] || return 0
  while read -r pack; do
    [ -f "$pack" ] || { rm -rf .git/objects $received; break; }
  done <$received/packs
}

# Deleting all but a few known entries also covers whatever a later git will keep here.
reset_git_folder() {
  set -- $state/fingerprint $state/head
  for entry in .git/* .git/.[!.]* .git/objects/info; do
    case $entry in
      .git/objects | .git/index | .git/lfs | $state) ;;
      *) set -- "$@" "$entry" ;;
    esac
  done
  rm -rf "$@"
  git init --quiet
  printf %s "$HEADRACE_CONFIG" >>.git/config
  mkdir -p $received .git/refs/remotes/origin
  for name in packed-refs shallow; do
    [ ! -s $received/$name ] || cp $received/$name .git/
  done
}

# Prints the entries that reset_git_folder would delete, and adds the files among them to $files.
list_entries() {
  for entry in "$@"; do
    case $entry in .git/objects | .git/index | .git/lfs | $state) continue ;; esac
    if [ -L "$entry" ]; then echo link "$entry"
    elif [ -d "$entry" ]; then
      echo folder "$entry"
      list_entries "$entry"/* "$entry"/.[!.]*
    elif [ -e "$entry" ]; then
      [ -w "$entry" ] || echo read-only "$entry"
      [ ! -x "$entry" ] || echo executable "$entry"
      if [ -f "$entry" ]; then files="$files $entry"; else echo special "$entry"; fi
    fi
  done
}

# Sets $fingerprint to one line that describes .git and what it was made for, or fails. It goes by contents, since
# times are too coarse to show a change just after a checkout.
take_fingerprint() {
  fingerprint=$(
    files=
    list_entries .git/* .git/.[!.]* .git/objects/info
    set -f
    cksum .git/config $files 2>/dev/null
  ) || return 1
  set -f
  set -- $fingerprint "$HEADRACE_REVISION $HEADRACE_REFS_ID $HEADRACE_SHALLOW_ID" \
    "branch=$HEADRACE_BRANCH default=$HEADRACE_DEFAULT_BRANCH" $HEADRACE_CONFIG
  set +f
  fingerprint=$*
}

is_git_folder_untouched() {
  [ -f $state/fingerprint ] && [ -s $state/head ] || return 1
  load $state/fingerprint
  take_fingerprint && [ "$fingerprint" = "$value" ]
}

list_submodules() {
  git -c core.quotePath=false ls-tree -r -d "$HEADRACE_REVISION" | sed -n 's/^160000 commit [0-9a-f]*.//p'
}

# A build may have set flags in its index, as a sparse checkout does. It serves only to delete the files that it adds.
restore_index() {
  [ ! .git/index -ef $state/index ] || return 0
  load $state/revision "$HEADRACE_REVISION"
  [ ! -f .git/index ] || git read-tree --reset -u "$value" || :
  rm -rf .git/index
  if [ -f $state/index ]; then link $state/index .git/index; else git read-tree "$HEADRACE_REVISION"; fi
}

# git leaves a submodule's files in place. With no index it takes them for untracked, and follows no link to them.
empty_unwanted_submodules() {
  [ -s $state/submodules ] || return 0
  newline='
'
  set --
  while IFS= read -r path; do
    case $newline$HEADRACE_SUBMODULES$newline in
      *"$newline$path$newline"*) ;;
      *) set -- "$@" ":(literal)$path" ;;
    esac
  done <$state/submodules
  [ $# = 0 ] || GIT_INDEX_FILE=$state/no-index git clean -ffdxq -- "$@"
}

# Prints the settings that decide which bytes git writes for a file.
conversion_settings() {
  git config --get-regexp '^(core\.(autocrlf|eol|symlinks|attributesfile)$|filter\.)' || :
  echo "$GIT_LFS_SKIP_SMUDGE"
}

# git does not rewrite a file of which only the line ends or the filter should change.
is_converted_alike() {
  [ "$last_settings" = "$settings" ] || return 1
  [ "$last" = "$HEADRACE_REVISION" ] ||
    git diff-tree -r --quiet "$last" "$HEADRACE_REVISION" -- ':(glob)**/.gitattributes'
}

has_files() {
  for entry in * .*; do
    case $entry in
      . | .. | .git) ;;
      *) if [ -e "$entry" ] || [ -L "$entry" ]; then return 0; fi ;;
    esac
  done
  return 1
}

clear_leftovers() {
  restore_index
  empty_unwanted_submodules
  # Untracked attributes would apply to tracked files too.
  git clean -fqx -e '*' -e '!*/' -e '!.gitattributes'
  is_converted_alike || git read-tree --reset -u "$(git hash-object -t tree --stdin </dev/null)"
}

add_default_branch() {
  set -- "refs/remotes/origin/$HEADRACE_DEFAULT_BRANCH"
  printf 'ref: %s\n' "$1" >.git/refs/remotes/origin/HEAD
  [ "$HEADRACE_BRANCH" ] || git branch --quiet --track -- "$HEADRACE_DEFAULT_BRANCH" "$1"
}

write_files() {
  git read-tree --reset -u "$HEADRACE_REVISION"
}

write_files_and_head() {
  if [ "$HEADRACE_BRANCH" ]; then set -- -B "$HEADRACE_BRANCH"; else set -- --detach; fi
  git checkout --quiet --force "$@" "$HEADRACE_REVISION" --
  [ -z "$HEADRACE_DEFAULT_BRANCH" ] || add_default_branch
  git log -1 --no-show-signature --format='%H %s' >$state/head
}

# Its argument is one of the two functions above.
check_out() {
  write=$1
  load $state/revision && last=$value
  load $state/settings && last_settings=$value
  set -f
  set -- $(conversion_settings)
  set +f
  settings=$*

  if [ "$last" != "$HEADRACE_REVISION" ]; then
    submodules=$(list_submodules)
    [ -z "$submodules" ] || printf '%s\n' "$submodules" >>$state/submodules
  fi
  if has_files; then clear_leftovers; else rm -rf .git/index; fi
  $write

  link .git/index $state/index
  [ "$last_settings" = "$settings" ] || printf '%s\n' "$settings" >$state/settings
  if [ "$last" != "$HEADRACE_REVISION" ]; then
    { [ -z "$submodules" ] || printf '%s\n' "$submodules"; } >$state/submodules
    echo "$HEADRACE_REVISION" >$state/revision
  fi
}

# A pack is up to three files, each of which takes whole blocks of the disk.
measure_packs() {
  set -- .git/objects/pack/*.pack
  packs=$#
  kib=$(($(git count-objects -v | sed -n 's/^size-pack: //p') + 12 * packs))
}

# Each checkout adds a pack, with a whole copy of each file that it changes. Repacking makes deltas of those.
repack_if_grown() {
  measure_packs
  if [ $packs -gt 1 ]; then
    load $received/packed-kib 0
    [ $packs -gt 50 ] || [ $((2 * kib)) -gt $((3 * value)) ] || return 0
    git repack -a -d -n -q
    git prune
    measure_packs
  fi
  echo $kib >$received/packed-kib
}

describe_head() {
  load $state/head
  printf '%s\n' "$value"
}

# Checks out if the clone has all that it needs. Otherwise it says what it has.
update_if_complete() {
  check_objects
  load $state/revision && revision=$value
  load $received/ids && ids=$value
  if [ "$revision $ids" = "$HEADRACE_REVISION $HEADRACE_REFS_ID $HEADRACE_SHALLOW_ID" ]; then
    if is_git_folder_untouched; then
      check_out write_files
    else
      reset_git_folder
      check_out write_files_and_head
      if take_fingerprint; then printf '%s\n' "$fingerprint" >$state/fingerprint; fi
    fi >&2
    describe_head
    return
  fi
  [ ! -e $inbox ] || rm -rf $inbox
  echo ${INCOMPLETE} $ids
  echo $revision
  case $ids in
    "$HEADRACE_REFS_ID "* | '') ;;
    *) cat $received/packed-refs ;;
  esac
}

receive() {
  [ -d $received ] || mkdir -p $received
  if [ -f $inbox/refs ]; then
    # If this is cut short, the next checkout must not count on objects that never came.
    rm -f $received/ids $received/shallow
    mv -f $inbox/refs $received/packed-refs
    [ ! -f $inbox/shallow ] || mv -f $inbox/shallow $received/
  fi
  reset_git_folder
  [ ! -f $inbox/pack ] || git index-pack --stdin --fix-thin <$inbox/pack
  rm -rf $inbox
}

receive_and_update() {
  {
    receive
    check_out write_files_and_head
    repack_if_grown
    printf '%s\n' .git/objects/pack/*.pack >$received/packs
    echo "$HEADRACE_REFS_ID $HEADRACE_SHALLOW_ID" >$received/ids
  } >&2
  describe_head
}

prepare_fetch() {
  check_objects
  reset_git_folder
}
`;
