package people

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/gin-gonic/gin"

	"kordon/border/record"
	"kordon/gateway/archive"
	"kordon/gateway/checkpoint"
	"kordon/gateway/mail"
	"kordon/gateway/pages/frame"
	"kordon/gateway/replica"
	"kordon/gateway/signin"
	"kordon/gateway/web"
	"kordon/gateway/webhook"
	"kordon/templates"
)

// sitePages can neither retire nor promote: whoever takes over an admin's browser must not be able to stop the border.
func sitePages(s *site) {
	admins := record.Who{record.Admin}
	s.Get("/admin/sites", admins, s.showSites)
	s.Post("/admin/sites", admins, s.noteFork)
}

func (s *site) showSites(c *gin.Context) (err error) {
	ctx, now, sheet := c.Request.Context(), s.Sites.Standing(), s.sheet(c, nil)
	page := templates.Sites{Reply: sheet.reply, Signed: s.Countersigned(0)}
	if c := now.Custody; c.Made.Seq > 0 {
		page.Custody = sheet.p.T("sites.custody", "to", c.RetiredTo, "forced", c.Forced, "name", c.Made.Name, "at", c.Made.At, "seq", c.Made.Seq)
	}
	for _, key := range s.Sites.Keys.Public() {
		page.OwnKey = checkpoint.Fingerprint(key)
	}
	for _, key := range s.Sites.Keys.Peers {
		page.PeerKeys = append(page.PeerKeys, checkpoint.Fingerprint(key))
	}
	if page.Forks, err = archive.Forks(s.App, c); err != nil {
		return err
	}
	followers, err := replica.Followers(ctx, s.Desk.Store())
	for _, f := range followers {
		page.Followers = append(page.Followers, templates.Follower{
			Name: f.Name, User: f.User, Verdict: string(f.Verdict), Seq: f.Seq, Behind: s.Live.Status().Seq - f.Seq, At: f.At, Silent: f.Silent(now.Now),
		})
	}
	if err == nil && now.Copy != nil {
		page.Copy, err = s.copyState(c, now.Copy)
	}
	if err != nil {
		return err
	}
	return s.showSheet(sheet, "admin-sites", sheet.p.T("sites.title"), page)
}

func (s *site) copyState(c *gin.Context, now *replica.Copy) (*templates.CopyState, error) {
	state := &templates.CopyState{
		Name: now.Name, Source: now.Source, Seq: now.Seq, Heard: now.Heard, Level: now.Level, Detail: now.Detail, Verdict: string(now.Verdict),
		Stranger: now.Stranger, Passed: now.Passed, Mail: s.MailWaits, TheirHooks: now.Webhooks, Heeded: now.Verdict != "",
	}
	return state, errors.Join(s.findLocked(c, state), s.countDelivery(c.Request.Context(), state))
}

// findLocked lists both railways' people, since a takeover needs both. Dispatchers come first.
func (s *site) findLocked(c *gin.Context, state *templates.CopyState) error {
	users, err := s.Accounts.List(c.Request.Context())
	tokens, unread := s.Accounts.TokenHolders(c.Request.Context())
	if err = cmp.Or(err, unread); err != nil {
		return err
	}
	users = slices.DeleteFunc(users, func(u signin.User) bool { return u.Disabled })
	slices.SortStableFunc(users, func(a, b signin.User) int {
		return cmp.Compare(slices.Index(record.Everyone, a.Role), slices.Index(record.Everyone, b.Role))
	})
	state.People = len(users)
	managed := s.managedPosts(c)
	return s.Read(c, func(tx *record.Tx) error {
		for _, u := range users {
			railway := tx.Net.Railway(u.At)
			vouched := railway != nil && slices.ContainsFunc(s.Providers, func(p *signin.Provider) bool { return p.Railway == railway.ID })
			program := u.Role == record.System || u.Role == record.Auditor // A follower is an auditor with a token.
			if program && slices.Contains(tokens, u.Name) || u.Role != record.System && (u.HasPassword && !u.OneTime || vouched) {
				continue
			}
			duty, _ := record.Duties.Get(tx, u.At)
			state.Locked = append(state.Locked, templates.Locked{
				Actor: u.Actor(), Managed: slices.Contains(managed, u.At), OnDuty: duty.User == u.Name, Untried: u.OneTime && u.Role != record.System,
			})
		}
		return nil
	})
}

func (s *site) countDelivery(ctx context.Context, state *templates.CopyState) error {
	boxes, err := mail.In(s.Desk.Store()).All(ctx)
	for _, box := range boxes {
		if box.Address != "" {
			state.Addresses++
		}
	}
	targets, unread := webhook.In(s.Desk.Store()).List(ctx)
	state.Webhooks = len(targets)
	return cmp.Or(err, unread)
}

func (s *site) noteFork(c *gin.Context) error {
	admin, _ := web.User(c)
	fork, err := s.Fork(c, c.PostForm("fork"))
	if err == nil {
		err = s.Sites.Note(c.Request.Context(), fork, admin.Name)
	}
	if err != nil {
		return err
	}
	return frame.Redirect(c, "/admin/sites?done=fork_noted")
}
