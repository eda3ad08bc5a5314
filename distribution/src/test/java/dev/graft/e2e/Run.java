package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;

/** One process of {@code bin/graft}. Its output goes to files, so that it can be read while the process runs. */
record Run(Process process, Path outFile, Path errFile) {
    String out() throws IOException {
        return Files.readString(outFile);
    }

    String err() throws IOException {
        return Files.readString(errFile);
    }

    int status() throws InterruptedException {
        assertThat(process.waitFor(60, TimeUnit.SECONDS))
                .as("the process has ended")
                .isTrue();
        return process.exitValue();
    }

    /** Returns the output of a run that must succeed. */
    String ok() throws IOException, InterruptedException {
        int status = status();
        assertThat(status).as(err()).isZero();
        return out();
    }

    /** Returns the messages of a run that must end with the given status. */
    String fails(int expected) throws IOException, InterruptedException {
        int status = status();
        assertThat(status).as(out() + err()).isEqualTo(expected);
        return err();
    }

    Run awaitOutput(String text) {
        Graft.eventually(() -> assertThat(out()).as(err()).contains(text));
        return this;
    }

    void signal(String name) throws IOException, InterruptedException {
        assertThat(new ProcessBuilder("sh", "-c", "kill -" + name + " " + process.pid())
                        .start()
                        .waitFor())
                .isZero();
    }
}
