package dev.graft.cli;

import dev.graft.launcher.DataFolder;
import dev.graft.launcher.Folders;
import dev.graft.launcher.LaunchException;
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

    /** @param alone whether the errand can do without a server */
    void send(Errand errand, boolean alone, Terminal terminal)
            throws Exit, IOException, LaunchException, InterruptedException {
        Optional<Connection> server = server();
        if (server.isPresent()) {
            server.get().send(url.isPresent() ? errand.uploadedTo(server.get()) : errand, terminal);
            while (errand.path().equals("verbs/stop") && !alone && url.isEmpty() && data().isServed()) {
                Thread.sleep(20);
            }
        } else if (alone) {
            Serve.once(errand, folders, terminal);
        } else {
            throw new Exit(
                    Exit.NO_SERVER, "no server is running on " + folders.data() + "; start one with graft serve");
        }
    }
}
