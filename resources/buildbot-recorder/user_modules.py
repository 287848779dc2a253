"""Imports what master.cfg imports, under Python 3. Its own modules may be in Python 2, and others may be missing."""
import functools
import os
import sys

# A finder cannot import these while it is being asked, since it would be asked about them too.
if str is not bytes:
    from importlib.machinery import ModuleSpec, PathFinder

from config_source import compile_config, locate, required_imports
from stand_ins import FOLDER, Importer

# The modules that stand-ins took the place of, each with the file and line that imports it.
missing = {}


def python_2_names(scope):
    """What Python 2 has built in, for code that runs in `scope`."""
    def execfile(name, names=scope, local_names=None):
        names['__locate__'] = locate
        eval(compile_config(os.path.abspath(name)), names, local_names)

    return dict(basestring=str, unicode=str, long=int, xrange=range, file=open, execfile=execfile,
                reduce=functools.reduce, reload=lambda module: module)


def importing_line():
    frame = sys._getframe()
    while frame.f_code.co_filename.startswith(('<frozen', FOLDER)) and frame.f_back:
        frame = frame.f_back
    return frame.f_code.co_filename, frame.f_lineno


class OwnModules(object):
    """Runs the modules in the folder of master.cfg as it runs that file. A virtual environment there is left alone."""

    def __init__(self, folder):
        self.folder = os.path.join(folder, '')

    def find_spec(self, name, path=None, target=None):
        spec = PathFinder.find_spec(name, path)
        file = os.path.abspath(spec.origin) if spec and spec.origin else ''
        if name in sys.builtin_module_names or not (file.startswith(self.folder) and file.endswith('.py')):
            return None
        if os.sep + 'lib' + os.sep + 'python' in file[len(self.folder) - 1:] or 'site-packages' in file:
            return None
        spec.loader = self
        return spec

    def create_module(self, spec):
        return None

    def exec_module(self, module):
        scope = vars(module)
        scope.update(python_2_names(scope), __locate__=locate)
        eval(compile_config(os.path.abspath(module.__spec__.origin)), scope)


class MissingModules(Importer):
    """Comes last. An import that is in a "try" still fails, since the code has its own answer to that."""

    def __init__(self, own):
        self.own = own

    def find_spec(self, name, path=None, target=None):
        place = importing_line()
        # Python 2 also looks beside the module that imports.
        sibling = path is None and self.own.find_spec(name, [os.path.dirname(place[0])])
        if sibling:
            return sibling
        top = name.split('.')[0]
        if path is None and place in required_imports:
            missing[top] = place
        return ModuleSpec(name, self, is_package=True) if top in missing else None


def install(folder):
    own = OwnModules(folder)
    sys.meta_path.insert(0, own)
    sys.meta_path.append(MissingModules(own))
