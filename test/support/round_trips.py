"""What a shard is sent, read from its log."""
import re

from support.database import Database
from support.servers import Server

LOG_ALL = "log_statement = all\nlog_parameter_max_length = 0"


def statements_during(db: Database, shard: Server, select: str) -> list[str]:
    """One for each round trip to a shard that has the settings LOG_ALL."""
    with open(shard.folder / "log") as log:
        log.seek(0, 2)
        db.run(select)
        return re.findall(r"LOG:  (?:statement|execute [^:]*): (.*(?:\n\t.*)*)", log.read())
