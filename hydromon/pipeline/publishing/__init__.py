"""The documents that go out: editions of the bulletin, audits and station studies."""
