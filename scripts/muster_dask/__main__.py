import sys

from muster_dask.command import main

if __name__ == "__main__":
    sys.exit(main())
