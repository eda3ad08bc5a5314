package dev.graft.cli.launch;

import dev.graft.cli.arguments.Arguments;
import dev.graft.cli.arguments.ExitException;
import dev.graft.cli.client.Connection;
import dev.graft.cli.client.ServerRequest;
import dev.graft.cli.output.Terminal;
import dev.graft.launcher.DataFolder;
import dev.graft.launcher.Folders;
import dev.graft.launcher.LaunchException;
import dev.graft.launcher.Platform;
import java.io.IOException;
import java.util.Optional;

/** Where a command line's request goes: to the server that --url names, the local one, or a container of its own. */
public record Destination(Folders folders, Optional<String> url) {
    public static Destination of(Arguments arguments) throws ExitException {
        return new Destination(arguments.folders(), arguments.value("--url"));
    }

    public DataFolder data() {
        return new DataFolder(folders.data());
    }

    public Optional<Connection> server() throws ExitException, IOException, InterruptedException {
        return url.isPresent() ? Optional.of(Connection.remote(url.get())) : Connection.local(data());
    }

    /** Sends a request to the server, or with none up, runs it in the container that is given for that. */
    public void send(ServerRequest request, Optional<OneShotMode> container, Terminal terminal)
            throws ExitException, IOException, LaunchException, InterruptedException {
        Optional<Connection> server = server();
        if (server.isPresent()) {
            server.get().send(url.isPresent() ? request.uploadedTo(server.get()) : request, terminal);
            while (request.path().equals("verbs/stop") && container.isEmpty() && url.isEmpty() && data().isServed()) {
                Thread.sleep(20);
            }
        } else if (container.isPresent()) {
            Serve.once(request, folders, container.get(), terminal);
        } else {
            throw new ExitException(
                    ExitException.NO_SERVER,
                    "no server is running on " + folders.data() + "; start one with graft serve"
                            + (OneShotMode.takesOffline(request.verb()) ? ", or add --offline" : ""));
        }
    }

    /** Runs a request on the data folder itself. Only one that reads may do so beside a server. */
    public void sendOffline(ServerRequest request, OneShotMode container, Terminal terminal)
            throws ExitException, IOException, LaunchException, InterruptedException {
        if (url.isPresent()) {
            throw new ExitException(
                    ExitException.USAGE, "--offline works on this machine's data folder, and takes no --url");
        } else if (container.access == Platform.Access.LOCKS && data().isServed()) {
            throw new ExitException(
                    ExitException.FAILED,
                    "a server is running on " + folders.data() + "; leave out --offline, or stop it");
        }
        Serve.once(request, folders, container, terminal);
    }
}
