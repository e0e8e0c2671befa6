(** A ranking makes its strict ADPs rare: "Almost sure" in docs/rules/reduction-pair.md.

    The capital is the sum of the values at the tracked positions. A position stays tracked until a
    step at or above it, even if its subterm has become a normal form. *)
From Surely Require Import Prelude Semantics.Chains.
From Surely Require Import Semantics.RealChains Semantics.Labels Semantics.Ranking Semantics.Drops.

Section Tracked.
Variables (st : state) (P : subproblem) (strict : list nat).
Variables (valued : term -> Prop) (value : term -> Q) (gap : Q).
Variables (T : tracking) (label : nat -> term -> nat).
Hypothesis Hwf : wf_system st.
Hypothesis Hranking : ranking st P strict valued value gap.
Hypothesis Hlabelled : labelled st P T label.

Definition value_in (t : term) (p : list nat) : Q :=
  match subterm_at t p with Some w => value w | None => 0 end.
(** The first tracked term is a redex, and need not be an instance of a call. *)
Definition trackable (t : term) (p : list nat) : Prop :=
  exists w, subterm_at t p = Some w /\ (is_anf st w = false -> valued w).

Lemma value_in_nonneg t p : 0 <= value_in t p.
Proof using Hranking. unfold value_in. destruct (subterm_at t p); [apply Hranking | lra]. Qed.

(** * One step *)
Section Step.
Variable c : choice.
Hypothesis Hlegal : legal st c.

Lemma options_dist : is_dist (options c).
Proof using Hwf Hlegal. eapply move_dist, Hlegal. assumption. Qed.

Lemma spared_position p : trackable (whole c) p -> ~ above (place c) p -> exists w,
  subterm_at (whole c) p = Some w /\
  ((forall v, subterm_at (after c v) p = Some w) \/
   valued w /\ exists j q, subterm_at w (j :: q) = Some (fired c) /\
     forall v, subterm_at (after c v) p = Some (replace_at w (j :: q) v)).
Proof using Hlegal.
  intros (w & Hw & Hvalued) Hspared. exists w. split; [assumption |].
  destruct Hlegal as [Hplace _ Hmove%move_not_normal].
  destruct (replace_elsewhere _ _ _ p w Hplace Hw Hspared) as [| (j & q & Hu & H)]; [now left |].
  right. split; [| eauto]. apply Hvalued, not_true_iff_false. intros Hanf.
  apply subterm_at_cons in Hu as (f & ls & a & rs & -> & _ & Hu%subterm_at_in & _).
  rewrite (normal_subterm st a) in Hmove; [easy | | assumption].
  apply (proj1 (forallb_forall _ _) Hanf), in_elt.
Qed.

Lemma spared_step p : trackable (whole c) p -> ~ above (place c) p ->
  (forall q v, In (q, v) (options c) -> trackable (after c v) p) /\
  expect (options c) (fun v => value_in (after c v) p) <= value_in (whole c) p.
Proof using Hwf Hranking Hlegal.
  intros Hp Hspared. unfold value_in.
  destruct (spared_position p Hp Hspared) as (w & Hw & [H | (Hvalued & j & q & Hu & H)]);
    rewrite Hw.
  - split; [intros q v _; unfold trackable; now rewrite H, <- Hw |].
    apply expect_at_most; [apply options_dist |]. intros q v _. rewrite H. lra.
  - destruct (value_below _ _ _ _ _ _ Hranking w j q _ _ _ Hvalued Hu (legal_anf _ _ Hlegal)
      (legal_move _ _ Hlegal)) as [Hstays Hmean].
    split; [intros r v Hv; eexists; eauto |].
    erewrite expect_ext; [exact Hmean |]. intros r v _. now rewrite H.
Qed.

Definition created (v : term) : list (list nat) :=
  map (fun o => place c ++ fst o) (filter (fun o => tracked_by T c (snd o)) (occurrences v)).

Lemma in_created v p : In p (created v) <->
  exists q w, p = place c ++ q /\ subterm_at v q = Some w /\ tracked_by T c w = true.
Proof using.
  unfold created. rewrite in_map_iff. split.
  - intros ([q w] & <- & [H%in_occurrences Htracked]%filter_In). eauto.
  - intros (q & w & -> & H%in_occurrences & Htracked). exists (q, w). now rewrite filter_In.
Qed.

Lemma subterm_after v q : subterm_at (after c v) (place c ++ q) = subterm_at v q.
Proof using Hlegal.
  unfold after. now rewrite subterm_at_app, (subterm_at_replaced _ _ _ _ (legal_place _ _ Hlegal)).
Qed.

Lemma created_sum v :
  sum (value_in (after c v)) (created v) == over_tracked (tracked_by T c) value v.
Proof using Hlegal.
  unfold created, over_tracked. rewrite <- occurrences_subterms, !sum_map, sum_of_filter.
  apply sum_ext. intros [q w] H%in_occurrences. unfold value_in. simpl.
  now rewrite subterm_after, H.
Qed.

Lemma created_trackable q v p :
  In (q, v) (options c) -> In p (created v) -> trackable (after c v) p.
Proof using Hranking Hlabelled Hlegal.
  intros Hv (r & w & -> & Hw & Htracked)%in_created. exists w. rewrite subterm_after.
  split; [assumption | intros _].
  destruct (Hlabelled _ _ _ Htracked) as (a & Ha%nth_error_In & Hcounted & Hlabels).
  destruct (tracked_is_call st T a c q v w) as (s & call & Hmatches & Hcall & ->);
    eauto using subterm_at_in.
  now apply (value_of_adp _ _ _ _ _ _ Hranking a s (fired c)).
Qed.

Lemma created_mean : expect (options c) (over_tracked (tracked_by T c) value) <= value (fired c).
Proof using Hwf Hranking Hlabelled Hlegal.
  destruct (whether (exists w, tracked_by T c w = true)) eqn:E.
  - apply whether_true in E
      as [w (a & Ha%nth_error_In & Hcounted & Horigin & s & Hs & H)%Hlabelled].
    eapply Qle_trans; [| now apply (value_of_adp _ _ _ _ _ _ Hranking a s)].
    destruct Hlegal as [_ Hanf Hmove]. rewrite <- Horigin in Hmove at 1.
    apply (expect_over_branch st a s (fired c)); try assumption. rewrite Horigin in Hmove.
    intros b p v Hv. apply (H _ b p v value Hmove Hv), Hranking.
  - apply expect_at_most; [apply options_dist |]. intros p v _. unfold over_tracked.
    rewrite sum_zero; [apply Hranking |]. intros w _. destruct (tracked_by T c w) eqn:Hw; [| easy].
    rewrite (proj2 (whether_iff _)) in E; [easy | eauto].
Qed.

Definition spared : list (list nat) -> list (list nat) :=
  filter (fun p => whether (~ above (place c) p)).
Definition retracked (l : list (list nat)) (v : term) : list (list nat) :=
  spared l ++ if whether (In (place c) l) then created v else [].

Lemma in_spared p l : In p (spared l) <-> In p l /\ ~ above (place c) p.
Proof using. unfold spared. now rewrite filter_In, whether_iff. Qed.

Lemma spared_sum l :
  sum (value_in (whole c)) (spared l) + (if whether (In (place c) l) then value (fired c) else 0)
  <= sum (value_in (whole c)) l.
Proof using Hranking Hlegal.
  set (lost p := if whether (~ above (place c) p) then 0 else value_in (whole c) p).
  assert (Hlost : forall p, In p l -> 0 <= lost p).
  { intros p _. unfold lost. destruct (whether _); [lra | apply value_in_nonneg]. }
  apply Qle_trans with (sum (value_in (whole c)) (spared l) + sum lost l).
  - apply Qplus_le_r. destruct (whether (In _ l)) eqn:E; [| now apply sum_nonneg].
    apply whether_true in E. eapply Qle_trans; [| exact (le_sum lost l _ Hlost E)]. unfold lost.
    destruct (whether _) eqn:H; [apply whether_true in H; destruct H; apply above_refl |].
    unfold value_in. rewrite (legal_place _ _ Hlegal). lra.
  - unfold spared, lost. rewrite sum_of_filter, <- sum_plus. apply sum_le.
    intros p _. destruct (whether _); lra.
Qed.

Variable l : list (list nat).
Hypothesis Hl : forall p, In p l -> trackable (whole c) p.

Lemma retracked_trackable q v p :
  In (q, v) (options c) -> In p (retracked l v) -> trackable (after c v) p.
Proof using Hwf Hranking Hlabelled Hlegal Hl.
  intros Hv [[Hp Hspared]%in_spared | H]%in_app_or; [eapply spared_step; eauto |].
  destruct (whether _); [eapply created_trackable; eauto | easy].
Qed.

Lemma retracked_mean :
  expect (options c) (fun v => sum (value_in (after c v)) (retracked l v)) <=
  sum (value_in (whole c)) l.
Proof using Hwf Hranking Hlabelled Hlegal Hl.
  eapply Qle_trans; [| apply spared_sum]. unfold retracked.
  erewrite expect_ext by (intros; apply sum_app). rewrite expect_plus. apply Qplus_le_compat.
  - rewrite expect_of_sum. apply sum_le. intros p [Hp Hspared]%in_spared. apply spared_step; auto.
  - destruct (whether _); [| simpl; rewrite expect_const by apply options_dist; lra].
    erewrite expect_ext by (intros; apply created_sum). apply created_mean.
Qed.

Definition is_marked : Prop :=
  In (place c) l /\ (exists w, tracked_by T c w = true) /\ In (label_of label c) strict.

Lemma retracked_drops : is_marked -> exists p v, In (p, v) (options c) /\
  sum (value_in (after c v)) (retracked l v) + gap <= sum (value_in (whole c)) l.
Proof using Hranking Hlabelled Hlegal Hl.
  intros (Hin%whether_iff & [w (a & Ha & Hcounted & Horigin & s & Hs & H)%Hlabelled] & Hstrict).
  pose proof (legal_move _ _ Hlegal) as Hmove.
  destruct (value_drops _ _ _ _ _ _ Hranking _ a s (fired c) (options c) Hstrict Ha Hcounted Hs)
    as (b & p & v & Hv & Hdrop & Habove); [now rewrite Horigin |].
  exists p, v. split; [eauto using nth_error_In |].
  pose proof (spared_sum l) as Hsum. unfold retracked. rewrite Hin in *.
  rewrite sum_app, created_sum.
  assert (over_tracked (tracked_by T c) value v <= over_branch a s b value)
    by apply (H _ b p v value Hmove Hv), Hranking.
  enough (sum (value_in (after c v)) (spared l) <= sum (value_in (whole c)) (spared l)) by lra.
  apply sum_le. intros r [Hr%Hl Hspared]%in_spared. unfold value_in.
  destruct (spared_position r Hr Hspared) as (t & -> & [-> | (Ht & j & q & Hu & ->)]); [lra | auto].
Qed.
End Step.

(** * Runs *)

(** A term and its tracked positions. The gambler gives up after a choice that does not fit. *)
Definition marking := (term * list (list nat))%type.
Definition fitting (x : marking) (c : choice) : Prop :=
  legal st c /\ whole c = fst x /\ forall p, In p (snd x) -> trackable (whole c) p.
Definition advance (x : marking) (e : event) : marking :=
  (after (fst e) (snd e),
    if whether (fitting x (fst e)) then retracked (fst e) (snd x) (snd e) else []).
Definition marking_after (c : choice) (h : list event) : marking :=
  fold_left advance h (whole c, [place c]).
Definition capital (c : choice) (h : list event) : Q :=
  sum (value_in (fst (marking_after c h))) (snd (marking_after c h)).
Definition marked (c : choice) (h : list event) (next : choice) : bool :=
  whether (fitting (marking_after c h) next /\ is_marked next (snd (marking_after c h))).

Lemma marking_snoc c h e : marking_after c (h ++ [e]) = advance (marking_after c h) e.
Proof using. apply fold_left_app. Qed.

Lemma capital_fair c : fair options (capital c).
Proof using Hwf Hranking Hlabelled.
  assert (Hpos : forall h, 0 <= capital c h)
    by (intros h; apply sum_nonneg; auto using value_in_nonneg).
  split; [assumption |]. intros h next Hdist. unfold capital at 1.
  erewrite expect_ext by (intros; rewrite marking_snoc; reflexivity). simpl.
  destruct (whether _) eqn:E; [| simpl; now rewrite expect_const].
  apply whether_true in E as (Hlegal & Hwhole & Hl). unfold capital. rewrite <- Hwhole.
  now apply retracked_mean.
Qed.

Lemma marked_null : null options (fun run =>
  often (fun n => marked (fst (run O)) (first n run) (fst (run n)) = true)).
Proof using Hwf Hranking Hlabelled.
  destruct (least_probability st Hwf) as (chance & Hchance & Hleast).
  pose proof (gap_positive _ _ _ _ _ _ Hranking) as Hgap.
  apply (null_by_first_choice _ (fun c => hedged (capital c) (marked c) gap chance)).
  - intros c. apply hedged_fair; auto using capital_fair.
    intros h next [Hfits Hmarked]%whether_true. pose proof Hfits as (Hlegal & Hwhole & Hl).
    destruct (retracked_drops next Hlegal _ Hl Hmarked) as (p & v & Hv & Hdrop).
    exists p, v. split; [assumption |]. split; [eapply Hleast; [apply Hlegal | exact Hv] |].
    unfold capital. rewrite marking_snoc. simpl.
    now rewrite (proj2 (whether_iff _) Hfits), <- Hwhole.
  - intros run H. apply (hedged_unbounded options); auto using capital_fair.
Qed.

Section Run.
Variables (run : nat -> event) (m : nat).
Hypothesis Hrun : is_run st run.

Let marking_at n := marking_after (fst (run (m + 0)%nat)) (first n (shift m run)).

Lemma run_fitting n : fitting (marking_at n) (fst (run (m + n)%nat)).
Proof using Hwf Hranking Hlabelled Hrun.
  induction n as [|n IH]; (split; [apply Hrun |]).
  - split; [reflexivity |]. intros p [<- | []].
    destruct (run_legal _ _ Hrun (m + 0)) as [Hplace Hanf _]. eexists.
    split; [eassumption | congruence].
  - unfold marking_at in *. rewrite first_snoc, marking_snoc, Nat.add_succ_r, (run_next _ _ Hrun).
    split; [reflexivity |]. unfold advance. change (shift m run n) with (run (m + n)%nat).
    rewrite (proj2 (whether_iff _) IH). destruct (run_drawn _ _ Hrun (m + n)) as [q Hdrawn].
    intros p. apply retracked_trackable with (q := q); try apply IH. assumption.
Qed.

Lemma tracked_next n :
  snd (marking_at (S n)) =
    retracked (fst (run (m + n)%nat)) (snd (marking_at n)) (snd (run (m + n)%nat)).
Proof using Hwf Hranking Hlabelled Hrun.
  unfold marking_at at 1. rewrite first_snoc, marking_snoc. unfold advance.
  fold (marking_at n). change (shift m run n) with (run (m + n)%nat).
  now rewrite (proj2 (whether_iff _) (run_fitting n)).
Qed.

Lemma link_stays_tracked n w n' : link st run (m + n) w (m + n') ->
  tracked_by T (fst (run (m + n)%nat)) w = true ->
  In (place (fst (run (m + n)%nat))) (snd (marking_at n)) ->
  In (place (fst (run (m + n')%nat))) (snd (marking_at n')).
Proof using Hwf Hranking Hlabelled Hrun.
  intros [Hlater (q & Hw & Hplace) Hwaits _] Htracked Hin%whether_iff.
  enough (H : forall k, (S n <= k)%nat -> (k <= n')%nat ->
    In (place (fst (run (m + n')%nat))) (snd (marking_at k))) by (apply H; lia).
  induction 1 as [| k Hk IH]; intros Hle; rewrite tracked_next; apply in_or_app.
  - right. rewrite Hin. apply in_created. eauto.
  - left. apply in_spared. split; [apply IH | apply Hwaits]; lia.
Qed.

Lemma chain_marked time : real_chain st T run time -> time O = m ->
  often (fun k => In (label_of label (fst (run (time k)))) strict) ->
  often (fun n =>
    marked (fst (shift m run O)) (first n (shift m run)) (fst (shift m run n)) = true).
Proof using Hwf Hranking Hlabelled Hrun.
  intros Hchain Hstart Hoften.
  assert (Htracked : forall k, exists n, (k <= n)%nat /\ time k = (m + n)%nat /\
    In (place (fst (run (m + n)%nat))) (snd (marking_at n))).
  { induction k as [|k (n & Hn & E & IH)]; [exists O; repeat split; [lia.. | now left] |].
    destruct (Hchain k) as (w & Hlink & Hw). pose proof (link_later _ _ _ _ _ Hlink).
    exists (time (S k) - m)%nat. repeat split; try lia. rewrite E in Hlink, Hw.
    apply (link_stays_tracked n w); try assumption.
    now replace (m + (time (S k) - m))%nat with (time (S k)) by lia. }
  intros from. destruct (Hoften from) as (k & Hk & Hstrict), (Htracked k) as (n & Hn & E & Hin).
  destruct (Hchain k) as (w & _ & Hw). rewrite E in *. exists n. split; [lia |].
  apply whether_iff. split; [apply run_fitting | repeat split; eauto].
Qed.
End Run.

Theorem ranking_rare : rare st T label strict.
Proof using Hwf Hranking Hlabelled.
  apply (null_subset _ _ _ (null_from_any_round _ _ marked_null)).
  intros run (Hrun & time & Hchain & Hoften). exists (time O).
  now apply (chain_marked run (time O) Hrun time).
Qed.
End Tracked.
