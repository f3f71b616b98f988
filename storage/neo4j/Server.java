import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.io.FileUtils;
import org.neo4j.cli.ExecutionContext;
import org.neo4j.commandline.admin.security.SetInitialPasswordCommand;
import org.neo4j.configuration.GraphDatabaseSettings;
import org.neo4j.configuration.connectors.BoltConnector;
import org.neo4j.configuration.connectors.ConnectorPortRegister;
import org.neo4j.configuration.connectors.ConnectorType;
import org.neo4j.configuration.helpers.SocketAddress;
import org.neo4j.dbms.api.DatabaseManagementService;
import org.neo4j.dbms.api.DatabaseManagementServiceBuilder;
import org.neo4j.io.fs.DefaultFileSystemAbstraction;
import org.neo4j.kernel.internal.GraphDatabaseAPI;
import picocli.CommandLine;

/** A throwaway Neo4j server. Arguments: the port, and the id of the process to end with. */
public class Server {
  private static final String LOOPBACK = "127.0.0.1";

  public static void main(String[] arguments) throws IOException {
    int port = Integer.parseInt(arguments[0]);
    long parent = Long.parseLong(arguments[1]);
    Path home = Files.createTempDirectory("oofsg-neo4j-");
    // The data is thrown away, so a clean shutdown would only take time.
    Runtime.getRuntime().addShutdownHook(new Thread(() -> FileUtils.deleteQuietly(home.toFile())));

    try {
      setPassword(home, System.getenv("NEO4J_PASSWORD"));
      System.out.println("bolt://" + LOOPBACK + ":" + boltPort(start(home, port)));
    } catch (RuntimeException error) {
      Throwable cause = error;
      while (cause.getCause() != null) {
        cause = cause.getCause();
      }
      System.err.println("Neo4j did not start on port " + port + ": " + cause);
      System.exit(1);
    }
    ProcessHandle.of(parent).ifPresent(process -> process.onExit().join());
    System.exit(0);
  }

  /** Runs before the start, so that Neo4j's well-known first password never works. */
  private static void setPassword(Path home, String password) {
    var silent = new PrintStream(OutputStream.nullOutputStream());
    var context =
        new ExecutionContext(home, home, silent, System.err, new DefaultFileSystemAbstraction());
    var command = new CommandLine(new SetInitialPasswordCommand(context)).setExpandAtFiles(false);
    if (command.execute("--", password) != 0) {
      throw new IllegalArgumentException("NEO4J_PASSWORD was not accepted");
    }
  }

  /** Embedded Neo4j has no HTTP server. By default it asks for no password and reports usage. */
  private static DatabaseManagementService start(Path home, int port) {
    return new DatabaseManagementServiceBuilder(home)
        .setConfig(BoltConnector.enabled, true)
        .setConfig(BoltConnector.listen_address, new SocketAddress(LOOPBACK, port))
        .setConfig(GraphDatabaseSettings.default_advertised_address, new SocketAddress(LOOPBACK))
        .setConfig(GraphDatabaseSettings.auth_enabled, true)
        .setConfig(GraphDatabaseSettings.udc_enabled, false)
        .setConfig(GraphDatabaseSettings.allow_file_urls, false)
        .setConfig(GraphDatabaseSettings.preallocate_logical_logs, false)
        .setConfig(GraphDatabaseSettings.pagecache_memory, 256L << 20)
        .build();
  }

  private static int boltPort(DatabaseManagementService service) {
    var database = (GraphDatabaseAPI) service.database(GraphDatabaseSettings.DEFAULT_DATABASE_NAME);
    var ports = database.getDependencyResolver().resolveDependency(ConnectorPortRegister.class);
    return ports.getLocalAddress(ConnectorType.BOLT).getPort();
  }
}
