package dev.graft.benchmark.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graft.benchmark.load.Endpoint;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Graft's archive as it ships. */
public final class Graft extends Server {
    private static final Pattern REVISION = Pattern.compile("\"revision\":(\\d+)");
    private static final String COMPONENT = """
            <scr:component xmlns:scr="http://www.osgi.org/xmlns/scr/v1.3.0" name="%1$s.Echo">
              <implementation class="%2$sEcho"/>
              <service><provide interface="dev.graft.api.Command"/></service>
              <property name="graft.name" value="%1$s"/>
            </scr:component>
            """;

    private final int port = Program.freePort();
    private final List<String> commands = new ArrayList<>();
    private int plainBundles = 1;
    private int helloChanges;

    public Graft(Path archive, Path home) throws IOException, InterruptedException {
        super(unpack(archive, home), "plugins", "config");
    }

    @Override
    List<String> command() {
        return List.of(home.resolve("bin/graft").toString(), "serve", "--port", String.valueOf(port));
    }

    @Override
    void awaitReady() throws Exception {
        program().await("/readyz", Duration.ofMillis(5), new Endpoint(port, "")::isReady);
    }

    /** A start that left plugins out would be quick, so each must show that it has its settings. */
    @Override
    void awaitSettled() throws IOException {
        int configured = probe().census();
        if (configured != plainBundles) {
            throw program().failure(configured + " of " + plainBundles + " plain bundles have their settings");
        }
        Endpoint endpoint = endpoint();
        for (String name : commands) {
            if (!endpoint.call(name).contains("for " + name)) {
                throw program().failure(name + " lacks its settings");
            }
        }
    }

    @Override
    public void callFromCommandLine() throws IOException, InterruptedException {
        expect(", Ada!", List.of(home.resolve("bin/graft").toString(), "run", "hello", "Ada"));
    }

    /** Adds plugins until there are so many with the subject: commands and plain bundles in turn, each with a file. */
    public void fill(int plugins) throws IOException {
        for (int i = 1; i < plugins; i++) {
            String name = "filler" + i;
            Files.write(jars.resolve(name + ".jar"), (i % 2 == 0 ? subject(name) : echo(name)).bytes());
            Files.writeString(settings.resolve(name + ".cfg"), "value = for " + name + "\n");
            if (i % 2 == 0) {
                plainBundles++;
            } else {
                commands.add(name);
            }
        }
    }

    private static Jar echo(String name) throws IOException {
        return Jar.bundle(name, "dev.graft.api")
                .header("Service-Component", "OSGI-INF/echo.xml")
                .text("OSGI-INF/echo.xml", COMPONENT.formatted(name, Jar.GUESTS))
                .guest("Echo");
    }

    /** Adds the bundle through which JMH reaches the dispatcher. */
    public void openToJmh() throws IOException {
        Jar calls = Jar.bundle("hello-calls", "org.osgi.framework").header("DynamicImport-Package", "dev.graft.*");
        Files.write(
                home.resolve("lib/bundles/hello-calls.jar"),
                calls.activator("HelloCalls").bytes());
    }

    /** Swaps hello's jar or edits its settings, in turn, and waits until calls see that. */
    public void changeHello() throws Exception {
        long before = revision();
        if (++helloChanges % 2 == 0) {
            replace(settings.resolve("hello.ini"), ("greeting = Hello " + helloChanges + "\ntimes = 1\n").getBytes(UTF_8));
        } else {
            Path file = jars.resolve("hello.jar");
            replace(file, new Jar(file).header("Bundle-Version", "1000.0." + helloChanges).bytes());
        }
        awaitRevisionAfter(before, Duration.ofMillis(5));
    }

    /** Returns the revision that calls run on. */
    public long revision() throws IOException {
        Matcher revision = REVISION.matcher(endpoint().call("hello"));
        if (!revision.find()) {
            throw program().failure("hello's answer names no revision");
        }
        return Long.parseLong(revision.group(1));
    }

    public void awaitRevisionAfter(long earlier, Duration pause) throws Exception {
        program().await("a change to go live", pause, () -> revision() > earlier);
    }

    public Endpoint endpoint() throws IOException {
        return new Endpoint(port, Files.readString(home.resolve("data/token")).strip());
    }
}
