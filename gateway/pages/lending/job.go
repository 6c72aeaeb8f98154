package lending

import (
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"slices"

	"github.com/gin-gonic/gin"

	"kordon/billing"
	"kordon/border/record"
	"kordon/gateway/pages/frame"
	"kordon/gateway/store"
	"kordon/gateway/web"
	"kordon/templates"
)

func (s *site) showJob(c *gin.Context) error {
	var page templates.JobPage
	err := s.Read(c, func(tx *record.Tx) error {
		j, ok := billing.Jobs.Get(tx, c.Param("id"))
		if !ok {
			return web.ErrNotFound
		}
		l, here := newLender(tx), "/jobs/"+j.ID
		page = templates.JobPage{
			Job: l.job(j, j.Offer(tx)), Vouchers: billing.VouchersOf(tx, j.ID), Changes: l.changes(j), Scans: scans(j.Folder(tx), here), Prices: l.priced,
		}
		if page.Steps = l.jobSteps(j, page.Vouchers); l.priced {
			page.SecondHand = l.secondHandOn("job", j.ID)
			page.Lines, page.Adjustments = l.lines(l.prices.Billed(tx, j)), l.adjustments(billing.AdjustmentsOf(tx, j.ID), here)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return s.Show(c, "job", s.Printer(c).Value(page.Kind)+" "+page.Locomotive, page)
}

func (s *site) showVoucher(c *gin.Context) error {
	var page templates.VoucherPage
	err := s.Read(c, func(tx *record.Tx) error {
		v, ok := billing.Vouchers.Get(tx, c.Param("id"))
		if !ok || !v.ReadableBy(tx.Actor) {
			return web.ErrNotFound
		}
		j, _ := billing.Jobs.Get(tx, v.Job)
		l, steps := newLender(tx), billingSteps{}
		l.voucherSteps(&steps, v)
		l.review(&steps, v.Review)
		page = templates.VoucherPage{
			Voucher: v, State: j.State, Staff: tx.Actor.Role != record.Driver, Steps: steps, Scans: scans(v.Folder(tx), "/vouchers/"+v.ID),
			Actions: leadOn(actions(v.Offer(tx)), map[string]string{"voucher.void": "/jobs/" + j.ID}),
		}
		if v.Voided == nil {
			page.Original, page.Warnings = v.OriginalFor(tx), slices.Concat(j.Warnings, j.Doubts())
			page.SecondHand = l.secondHandOn("job", j.ID)
			if dispute := j.LastDispute(); dispute != nil && dispute.Seq < v.Issued.Seq && page.Staff {
				page.WasDisputed = dispute
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return s.Show(c, "voucher", page.Number, page)
}

// lookUpVoucher is where a voucher's QR code leads.
func (s *site) lookUpVoucher(c *gin.Context) error {
	page, found := templates.Lookup{Code: c.Query("code")}, ""
	err := s.Read(c, func(tx *record.Tx) error {
		if v, ok := billing.FindVoucher(tx, page.Code); ok && v.ReadableBy(tx.Actor) {
			found = v.ID
		}
		page.Own = billing.LatestVouchersFor(tx, tx.Actor.User, web.DefaultLimit)
		return nil
	})
	status := http.StatusOK
	switch {
	case err != nil:
		return err
	case found != "":
		return frame.Redirect(c, "/vouchers/"+found)
	case page.Code != "":
		status = http.StatusNotFound
	}
	return s.ShowStatus(c, status, "vouchers", s.Printer(c).T("lending.vouchers"), page)
}

// chosenFile reads the field "file" of a form, up to one byte past the limit, so that its reader can refuse it.
func chosenFile(c *gin.Context, limit int64) (file []byte, name string, err error) {
	part, header, err := c.Request.FormFile("file")
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return nil, "", record.Invalid("", "too_large", record.Facts{"kib": limit >> 10})
	} else if err != nil {
		return nil, "", record.Invalid("", "no_file_chosen", nil)
	}
	defer part.Close()
	file, err = io.ReadAll(io.LimitReader(part, limit+1))
	return file, header.Filename, err
}

func (s *site) attachScan(c *gin.Context) error {
	file, name, err := chosenFile(c, billing.MaxScan)
	if err != nil {
		return err
	}
	runes := []rune(name)
	input, err := json.Marshal(map[string]string{
		"to": c.PostForm("to"), "id": c.PostForm("id"), "sha256": store.FileHash(file),
		"name": string(runes[max(0, len(runes)-record.MaxText):]),
	})
	if err != nil {
		return err
	}
	outcome, err := s.Submit(c, "scan.attach", input, "", file)
	if err != nil {
		return err
	}
	if !outcome.OK {
		s.Refuse(c, outcome)
		return nil
	}
	return frame.Redirect(c, c.PostForm("_back"))
}
