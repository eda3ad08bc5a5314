package dev.graft.benchmark.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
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
    private int helloChanges;
    private long awaited;

    public Graft(Path archive, Path home) throws IOException, InterruptedException {
        super(unpack(archive, home), "plugins", "config");
    }

    /** A start that set a plugin aside would be quick, so it is strict. */
    @Override
    List<String> command() {
        return List.of(home.resolve("bin/graft").toString(), "serve", "--strict", "--port", String.valueOf(port));
    }

    @Override
    void awaitReady() throws Exception {
        program().await("/readyz", 5, new Endpoint(home, port, "")::isReady);
    }

    /** Times a change until calls run on its revision, since the switch is where a large revision would cost. */
    public double untilLive(Callable<Change> change) throws Exception {
        awaited = revision() + 1;
        return change.call().millis();
    }

    @Override
    void renamed() throws Exception {
        program().await("a change to go live", 1, () -> awaited == 0 || revision() >= awaited);
    }

    @Override
    public void callFromCommandLine() throws IOException, InterruptedException {
        expectGreeting("", home.resolve("bin/graft").toString(), "run", "hello", "Ada");
    }

    /** Adds plugins until there are so many with the subject: commands and plain bundles in turn, each with a file. */
    public void fill(int plugins) throws IOException {
        for (int i = 1; i < plugins; i++) {
            String name = "filler" + i;
            Files.write(jars.resolve(name + ".jar"), (i % 2 == 0 ? subject(name) : echo(name)).bytes());
            Files.writeString(settings.resolve(name + ".cfg"), "value = for " + name + "\n");
        }
    }

    private Jar echo(String name) throws IOException {
        commands.add(name);
        return Jar.bundle(name, "dev.graft.api")
                .header("Service-Component", "echo.xml")
                .entry("echo.xml", COMPONENT.formatted(name, Jar.GUESTS).getBytes(UTF_8))
                .guest("Echo");
    }

    public void checkFillers() throws IOException {
        for (String name : commands) {
            if (!endpoint().call(name, "{}").contains("for " + name)) {
                throw program().failure(name + " lacks its settings");
            }
        }
    }

    /** Starts the server with JMH as a platform bundle, and returns a line of "row,column,figure" for each round. */
    public List<String> runJmh(int rounds) throws Exception {
        List<String> libraries = List.of("benchmark.jar", "jmh-core.jar", "jopt-simple.jar", "commons-math3.jar");
        Jar jmh = Jar.bundle("jmh", "org.osgi.framework")
                .header("DynamicImport-Package", "*")
                .header("Bundle-Activator", Jar.GUESTS + "JmhRun")
                .header("Bundle-ClassPath", String.join(",", libraries));
        for (String library : libraries) {
            jmh.entry(library, Files.readAllBytes(Build.FOLDER.resolve(library)));
        }
        Files.write(home.resolve("lib/bundles/jmh.jar"), jmh.bytes());
        deploy();
        restart();
        replace(home.resolve("jmh.rounds"), String.valueOf(rounds).getBytes(UTF_8));
        program().await("JMH", 500, () -> Files.exists(home.resolve("jmh.csv")));
        return Files.readAllLines(home.resolve("jmh.csv"));
    }

    /** Swaps hello's jar or edits its settings, in turn, and waits until calls see that. */
    public void changeHello() throws Exception {
        long before = revision();
        if (++helloChanges % 2 == 0) {
            String text = "greeting = Hello " + helloChanges + "\ntimes = 1\n";
            replace(settings.resolve("hello.ini"), text.getBytes(UTF_8));
        } else {
            Path file = jars.resolve("hello.jar");
            replace(
                    file,
                    new Jar(file)
                            .header("Bundle-Version", "1000.0." + helloChanges)
                            .bytes());
        }
        program().await("a change to go live", 5, () -> revision() > before);
    }

    /** Returns the revision that calls run on. */
    private long revision() throws IOException {
        Matcher revision = REVISION.matcher(endpoint().call("hello", "{}"));
        if (!revision.find()) {
            throw program().failure("hello's answer names no revision");
        }
        return Long.parseLong(revision.group(1));
    }

    public Endpoint endpoint() throws IOException {
        return new Endpoint(
                home, port, Files.readString(home.resolve("data/token")).strip());
    }
}
