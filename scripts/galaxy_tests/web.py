"""Galaxy's `galaxy-web`, without the schema for its API documentation, which is slow to build."""

from galaxy.webapps.galaxy import fast_app, script

if __name__ == "__main__":
    fast_app.include_legacy_openapi = lambda *_: None
    script.main()
