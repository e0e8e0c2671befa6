(** If the infinite runs are a null set, long runs are unlikely under all schedulers at once.

    This is compactness. Were long runs likely, some infinite run would keep the gambler poor. *)
From Coq Require Import Classical_Prop.
From Surely Require Import Prelude Semantics.RealChains.

Section Ending.
Variable st : state.
Hypothesis Hwf : wf_system st.
Hypothesis Hinnermost : is_innermost st = true.

Section Gambler.
Variables (M : list event -> Q) (B : Q).
Hypothesis Hfair : fair options M.
Hypothesis HB : 0 < B.

(** The capital after [h] pays [B] for each long run from [t]. *)
Definition insured (h : list event) (t : term) : Prop :=
  finally (fun k => forall n, worst_chance st k n t <= M h / B).

Lemma rich_insured h t : B <= M h -> insured h t.
Proof using Hwf HB.
  intros H. exists O. intros k _ n. apply Qle_trans with 1; [now apply worst_chance_range |].
  apply Qle_shift_div_l; lra.
Qed.

Lemma insured_step h t :
  (forall c p v, legal st c -> whole c = t -> In (p, v) (options c) ->
     insured (h ++ [(c, v)]) (after c v)) -> insured h t.
Proof using Hwf Hinnermost Hfair HB.
  intros Hnext.
  assert (Hpos : 0 <= M h / B) by (apply Qle_shift_div_l; [| rewrite Qmult_0_l; apply Hfair]; easy).
  destruct (finally_all (fun m k => forall n, expect (snd m) (worst_chance st k n) <= M h / B)
    (moves st t)) as [first Hfirst].
  - intros [i d] (place & u & d' & Hu & Hanf & Hmove & ->)%moves_move%move_has_place;
      [| assumption].
    set (c := {| whole := t; place := place; applied := i; fired := u; options := d' |}).
    destruct (finally_all (fun b k => forall n,
      worst_chance st k n (after c (snd b)) <= M (h ++ [(c, snd b)]) / B) d') as [first Hfirst].
    { intros [p v] Hv. now apply (Hnext c p v). }
    exists first. intros k Hk n. cbn [snd]. rewrite expect_map. apply (move_dist _ Hwf) in Hmove.
    apply Qle_trans with (expect d' (fun v => / B * M (h ++ [(c, v)]))).
    + apply expect_le; [assumption |]. intros p v Hv. rewrite Qmult_comm. apply (Hfirst k Hk _ Hv).
    + rewrite expect_scale, Qmult_comm. apply Qmult_le_r; [now apply Qinv_lt_0_compat |].
      now apply (fair_step _ _ Hfair h c).
  - exists (S first). intros [|k] Hk [|n]; try lia; [assumption |].
    apply maximum_le; [assumption |]. intros m Hm. apply Hfirst; [destruct (is_free _); lia | easy].
Qed.

Lemma uninsured_run t : ~ insured [] t ->
  exists run, is_run st run /\ forall n, ~ B <= M (first n run).
Proof using Hwf Hinnermost Hfair HB.
  intros Ht.
  set (good := fun x : list event * event => let e := snd x in legal st (fst e) /\
    (exists p, In (p, snd e) (options (fst e))) /\
      ~ insured (fst x ++ [e]) (after (fst e) (snd e))).
  assert (Hstep : forall h u, ~ insured h u -> exists e, good (h, e) /\ whole (fst e) = u).
  { intros h u H. apply NNPP. intros Hnone. apply H, insured_step. intros c p v Hc E Hv.
    apply NNPP. intros Hbad. apply Hnone. exists (c, v). unfold good. simpl. eauto 6. }
  destruct (Hstep [] t Ht) as (e & He & _).
  destruct (some_sequence good (fun x y => fst y = fst x ++ [snd x] /\
    whole (fst (snd y)) = after (fst (snd x)) (snd (snd x))) _ He) as (s & Hstart & Hs).
  { intros x (_ & _ & (e' & Hgood & E)%Hstep). now exists (fst x ++ [snd x], e'). }
  exists (fun n => snd (s n)). split; [split; intros n; apply Hs |].
  assert (Hhistory : forall n, first n (fun n => snd (s n)) = fst (s n)).
  { induction n as [|n IH]; [now rewrite Hstart |]. rewrite first_snoc, IH. symmetry. apply Hs. }
  intros [|n] Hrich; [now apply Ht, rich_insured |]. rewrite first_snoc, Hhistory in Hrich.
  destruct (Hs n) as [(_ & _ & H) _]. now apply H, rich_insured.
Qed.
End Gambler.

Theorem null_runs_end t : null options (is_run st) -> ends_from st t.
Proof using Hwf Hinnermost.
  intros (M & Hfair & Hrich) eps Heps. pose proof (fair_nonneg _ _ Hfair []) as Hpos.
  set (B := (M [] + 1) / eps). assert (HB : 0 < B) by (apply Qlt_shift_div_l; lra).
  destruct (classic (insured M B [] t)) as [[k Hk] | H].
  - exists k. intros n. eapply Qle_trans; [now apply Hk |]. apply Qle_shift_div_r; [assumption |].
    unfold B. rewrite Qmult_div_r; lra.
  - apply uninsured_run in H as (run & Hrun & Hpoor); try assumption.
    destruct (Hrich run Hrun B) as [n []%Hpoor].
Qed.
End Ending.
