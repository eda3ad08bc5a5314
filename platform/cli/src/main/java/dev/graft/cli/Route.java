package dev.graft.cli;

import dev.graft.launcher.DataFolder;
import dev.graft.launcher.Folders;
import dev.graft.launcher.LaunchException;
import dev.graft.launcher.Platform;
import java.io.IOException;
import java.util.Optional;

/** Where a command line's errand goes: to the server that --url names, the local one, or a container of its own. */
record Route(Folders folders, Optional<String> url) {
    static Route of(Arguments arguments) throws Exit {
        return new Route(arguments.folders(), arguments.value("--url"));
    }

    DataFolder data() {
        return new DataFolder(folders.data());
    }

    Optional<Connection> server() throws Exit, IOException, InterruptedException {
        return url.isPresent() ? Optional.of(Connection.remote(url.get())) : Connection.local(data());
    }

    /** @param alone the container that runs the errand if no server does */
    void send(Errand errand, Optional<Container> alone, Terminal terminal)
            throws Exit, IOException, LaunchException, InterruptedException {
        Optional<Connection> server = server();
        if (server.isPresent()) {
            server.get().send(url.isPresent() ? errand.uploadedTo(server.get()) : errand, terminal);
            while (errand.path().equals("verbs/stop") && alone.isEmpty() && url.isEmpty() && data().isServed()) {
                Thread.sleep(20);
            }
        } else if (alone.isPresent()) {
            Serve.once(errand, folders, alone.get(), terminal);
        } else {
            throw new Exit(
                    Exit.NO_SERVER,
                    "no server is running on " + folders.data() + "; start one with graft serve"
                            + (Container.takesOffline(errand.verb()) ? ", or add --offline" : ""));
        }
    }

    /** Runs an errand on the data folder itself. Only one that reads may do so beside a server. */
    void sendOffline(Errand errand, Container container, Terminal terminal)
            throws Exit, IOException, LaunchException, InterruptedException {
        if (url.isPresent()) {
            throw new Exit(Exit.USAGE, "--offline works on this machine's data folder, and takes no --url");
        } else if (container.access == Platform.Access.LOCKS && data().isServed()) {
            throw new Exit(
                    Exit.FAILED, "a server is running on " + folders.data() + "; leave out --offline, or stop it");
        }
        Serve.once(errand, folders, container, terminal);
    }
}
