package mail

import "crypto/x509"

// Trust takes a certificate as the only authority.
func (s *SMTP) Trust(c *x509.Certificate) { s.roots = x509.NewCertPool(); s.roots.AddCert(c) }

// Afar treats a server as if it were on another machine.
func (s *SMTP) Afar() { s.local = false }
