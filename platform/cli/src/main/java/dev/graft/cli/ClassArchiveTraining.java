package dev.graft.cli;

import dev.graft.cli.arguments.Arguments;
import dev.graft.cli.arguments.ExitException;
import dev.graft.cli.arguments.VerbList;
import dev.graft.cli.client.Connection;
import dev.graft.cli.client.ServerRequest;
import dev.graft.cli.output.Terminal;
import dev.graft.launcher.DataFolder;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * A server's short life on a home of its own, so that Java can archive the classes that it has loaded. It ends by
 * itself, whatever becomes of the script that started it.
 */
final class ClassArchiveTraining {
    private static final List<String> LINES =
            List.of("run hello", "run hello Ada --times 2", "config set hello times 2", "status", "stop");

    private ClassArchiveTraining() {}

    /** Takes the command line of a client, whose classes Java archives in turn. */
    public static void main(String[] client) throws ExitException, IOException, InterruptedException {
        Thread.currentThread().setUncaughtExceptionHandler((thread, failure) -> giveUp());
        CompletableFuture.delayedExecutor(10, TimeUnit.MINUTES).execute(ClassArchiveTraining::giveUp);
        DataFolder data = new DataFolder(new Arguments(new String[0]).folders().data());
        new Thread(() -> System.exit(Main.status("serve"))).start();
        while (data.address().isEmpty()) {
            Thread.sleep(50);
        }
        if (new ProcessBuilder(client).inheritIO().start().waitFor() != 0) {
            giveUp();
        }
        // A process that holds the data folder's lock cannot test it, as a client would.
        Connection server = new Connection(data.address().orElseThrow(), data.token(), data);
        for (String line : LINES) {
            Arguments arguments = new Arguments(line.split(" "));
            Terminal terminal = new Terminal(false, System.in);
            String verb = new VerbList().take(arguments.rest(), false);
            server.send(ServerRequest.of(verb, arguments, false, terminal), terminal);
        }
    }

    private static void giveUp() {
        Runtime.getRuntime().halt(ExitException.FAILED);
    }
}
