package dev.graft.benchmark.server;

import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.UUID;

/** Karaf's archive as it ships, but on free loopback ports, with no remote repository, and with a user. */
public final class Karaf extends Server {
    private static final String HOST = "127.0.0.1";

    private final int ssh = Program.freePort();
    private final String password = UUID.randomUUID().toString();

    public Karaf(Path home) throws IOException, InterruptedException {
        super(unpack(Build.FOLDER.resolve("apache-karaf.tar.gz"), home), "deploy", "etc");
        set("org.apache.karaf.shell.cfg", "sshHost", HOST);
        set("org.apache.karaf.shell.cfg", "sshPort", ssh);
        set("org.apache.karaf.management.cfg", "rmiRegistryPort", Program.freePort());
        set("org.apache.karaf.management.cfg", "rmiServerPort", Program.freePort());
        set("org.ops4j.pax.url.mvn.cfg", "org.ops4j.pax.url.mvn.repositories", "");
        append("etc/custom.properties", "karaf.shutdown.port = -1");
        append("etc/users.properties", "karaf = " + password + ",admin,manager,viewer,systembundles,ssh");
        // Keeps both server and client from the user's Maven settings and SSH files.
        append("bin/setenv", "export KARAF_OPTS=\"-Duser.home=.\"");
    }

    private void set(String file, String key, Object value) throws IOException {
        String text = Files.readString(settings.resolve(file));
        String changed = text.replaceFirst("(?m)^" + key + " *=(.*\\\\\\R)*.*", key + " = " + value);
        if (changed.equals(text)) {
            throw new IOException("Karaf's " + file + " does not set " + key);
        }
        Files.writeString(settings.resolve(file), changed);
    }

    private void append(String file, String line) throws IOException {
        Files.writeString(home.resolve(file), "\n" + line + "\n", StandardOpenOption.APPEND);
    }

    @Override
    List<String> command() {
        return List.of(home.resolve("bin/karaf").toString(), "daemon");
    }

    @Override
    public Duration period() {
        return Duration.ofSeconds(1);
    }

    @Override
    void awaitSettled() throws Exception {
        program().await("SSH", 100, () -> {
            try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), ssh)) {
                return socket.isConnected();
            } catch (ConnectException e) {
                return false;
            }
        });
    }

    @Override
    public void callFromCommandLine() throws IOException, InterruptedException {
        String client = home.resolve("bin/client").toString();
        // With a command as its argument, the client quits or hangs at the end of an input that is no terminal.
        expectGreeting("echo Hello, Ada!\n", client, "-b", "-h", HOST, "-a", "" + ssh, "-u", "karaf", "-p", password);
    }
}
