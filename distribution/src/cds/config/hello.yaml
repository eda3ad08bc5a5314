# With graft.ini, it has the rehearsal load the readers of both formats.
greeting: "Hello"
times: 1
