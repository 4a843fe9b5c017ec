"""Every command, in the order that help lists them: its words, and `module:function` under `flows.cli`.

All these modules load for `--help`, so each imports what is heavy inside its commands.
"""

COMMANDS: dict[str, str] = {
    # Releases
    "demo": "demo:demo",
    "init": "init:init",
    "run": "run:run",
    "rerun": "run:rerun",
    "comment": "sign_off:comment",
    "approve": "sign_off:approve",
    "site": "site:site",
    "releases": "releases:releases",
    "export": "releases:export",
    "render": "releases:render",
    "open": "releases:open_page",
    # Operations
    "serve": "schedule:serve",
    "status": "schedule:status",
    "explain": "explain:explain",
    "revisions": "revisions:revisions",
    "backtest": "revisions:backtest",
    "replay": "backups:replay",
    "backup": "backups:backup",
    "restore": "backups:restore",
    "crosscheck": "crosscheck:crosscheck",
    # Single series
    "inspect": "inspect_files:inspect_files",
    "adjust": "adjust:adjust",
    "compare": "compare:compare",
    "x13": "x13:x13",
    # Models
    "models list": "models:list_sets",
    "models show": "models:show_set",
    "models check": "models:check",
    "models diff": "models:diff_sets",
    "models adopt": "models:adopt",
    "models export-spc": "models_export:export_spc",
    "models import": "models_import:import_table",
    "models review": "models_search:review",
    "models recover": "models_search:recover",
    "whatif": "whatif:whatif",
}

GROUPS = {"models": "List, check, compare and review the versioned model sets."}
