package mail

// Afar treats a server as if it were on another machine.
func (s *SMTP) Afar() { s.local = false }
