package dev.graft.e2e;

import org.junit.jupiter.api.extension.RegisterExtension;

/** A test that runs the unpacked archive. */
abstract class EndToEnd {
    @RegisterExtension
    final Graft graft = new Graft();
}
