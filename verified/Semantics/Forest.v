(** König's lemma for the forest of a run: an infinite innermost run has an infinite path. *)
From Coq Require Import Classical_Prop.
From Surely Require Import Prelude Semantics.RealChains.
Local Open Scope nat_scope.

Section Forest.
Variables (st : state) (run : nat -> event).
Hypothesis Hrun : is_run st run.

Notation term_at n := (whole (fst (run n))).
Notation place_at n := (place (fst (run n))).

(** [w'] comes from [w] by steps in its arguments. *)
Definition evolves (w w' : term) : Prop :=
  root w' = root w /\ Forall2 (reaches st) (arguments w) (arguments w').

Lemma evolves_refl w : evolves w w.
Proof using. split; [reflexivity |]. induction (arguments w); auto using reaches_refl. Qed.

Lemma evolves_further w w' j q u v : evolves w w' -> subterm_at w' (j :: q) = Some u ->
  reaches st u v -> evolves w (replace_at w' (j :: q) v).
Proof using.
  intros [Hroot H] (f & ls & a & rs & -> & _ & Hu & ->)%subterm_at_cons Huv.
  split; [assumption |]. simpl in *. apply Forall2_app_inv_r in H as (ls' & rest & Hls & H & ->).
  apply Forall2_app; [assumption |]. inversion H; subst. constructor; [| assumption].
  eauto using reaches_trans, reaches_inside.
Qed.

Lemma evolves_result w u :
  evolves w u -> is_anf st u = true -> is_variable u = false -> result_of st w u.
Proof using.
  intros [Hroot H] Hanf Hu. destruct u as [| f vs], w as [| g ts]; try easy. injection Hroot as <-.
  exists f, ts, vs. repeat split. unfold is_anf in Hanf. simpl in *.
  induction H; constructor; simpl in Hanf; apply andb_true_iff in Hanf as []; auto.
Qed.

Lemma while_waiting p w n m : subterm_at (term_at n) p = Some w -> n <= m ->
  (forall k, n <= k < m -> ~ above (place_at k) p) ->
  exists w', subterm_at (term_at m) p = Some w' /\ evolves w w'.
Proof using Hrun.
  intros Hw. induction 1 as [| m Hle IH]; intros Hwaits; [eauto using evolves_refl |].
  destruct IH as (w' & Hw' & Hevolves); [intros; apply Hwaits; lia |].
  rewrite (run_next _ _ Hrun). unfold after.
  destruct (run_legal _ _ Hrun m) as [Hplace _ Hmove], (run_drawn _ _ Hrun m) as [q Hdrawn].
  destruct (replace_elsewhere _ _ _ p w' Hplace Hw') as [-> | (j & rest & Hu & ->)];
    [apply Hwaits; lia | eauto |].
  eauto using evolves_further, reaches_move.
Qed.

(** From step [n] on, nothing happens strictly above [p], and infinitely much at or below it. *)
Definition busy (p : list nat) (n : nat) : Prop :=
  (forall k, n <= k -> above (place_at k) p -> place_at k = p) /\
  often (fun k => above p (place_at k)).

Lemma busy_argument p w n : subterm_at (term_at n) p = Some w -> busy p n ->
  (forall k, n <= k -> place_at k <> p) -> exists j, j < length (arguments w) /\ busy (p ++ [j]) n.
Proof using Hrun.
  intros Hw [Hsettled Hoften] Hnever.
  assert (Hwaits : forall k, n <= k -> ~ above (place_at k) p)
    by (intros k Hk H; eapply Hnever; eauto).
  apply NNPP. intros Hnone.
  destruct (finally_all (fun j k => ~ above (p ++ [j]) (place_at k)) (seq 0 (length (arguments w))))
    as [m Hm].
  { intros j Hj%in_seq.
    destruct (often_or_finally_not (fun k => above (p ++ [j]) (place_at k))); [| assumption].
    destruct Hnone. exists j. repeat split; [lia | | assumption].
    intros k Hk [E | Habove]%above_snoc; [assumption | now destruct (Hwaits k)]. }
  destruct (Hoften (m + n)) as (k & Hk & [|j q] & E);
    [rewrite app_nil_r in E; apply (Hnever k); auto; lia |].
  destruct (while_waiting p w n k Hw) as (w' & Hw' & _ & Hargs);
    [lia | intros; apply Hwaits; lia |].
  apply (Hm k ltac:(lia) j); [| exists q; now rewrite <- app_assoc].
  pose proof (legal_place _ _ (run_legal _ _ Hrun k)) as Hplace.
  rewrite E, subterm_at_app, Hw' in Hplace. simpl in Hplace.
  replace (length (arguments w)) with (length (arguments w'))
    by (clear -Hargs; induction Hargs; simpl; auto).
  apply in_seq. split; [lia |]. apply nth_error_Some. now destruct (nth_error _ j).
Qed.

(** Some occurrence in a busy subterm fires, and leaves a busy subterm. *)
Lemma busy_fires w : forall p n, subterm_at (term_at n) p = Some w -> busy p n ->
  exists q w' m, n <= m /\ subterm_at w q = Some w' /\ place_at m = p ++ q /\
    (forall k, n <= k < m -> ~ above (place_at k) (place_at m)) /\ busy (place_at m) n.
Proof using Hrun.
  induction w as [w IH] using (induction_ltof1 _ size). intros p n Hw Hbusy.
  destruct (classic (exists k, n <= k /\ place_at k = p)) as [[k Hk] | Hnever].
  - destruct (earliest (fun k => n <= k /\ place_at k = p) k Hk) as (m & [Hm E] & Hfirst).
    exists [], w, m. rewrite app_nil_r, E. do 3 (split; [easy |]). split; [| assumption].
    intros l [Hn Hl] Habove. apply (Hfirst l Hl). split; [| apply Hbusy]; assumption.
  - destruct (busy_argument p w n Hw Hbusy) as (j & Hj%nth_error_Some & Hbelow);
      [intros k Hk E; eauto |].
    destruct (nth_error (arguments w) j) as [a |] eqn:Ha; [| easy].
    destruct (IH a) with (p := p ++ [j]) (n := n) as (q & w' & m & H); [| | assumption |].
    + destruct w; [now destruct j |]. eapply size_argument, nth_error_In, Ha.
    + rewrite subterm_at_app, Hw. simpl. now rewrite Ha.
    + exists (j :: q), w', m. rewrite <- app_assoc in H. simpl. now rewrite Ha.
Qed.

Lemma busy_later p n m : busy p n -> n <= m -> busy p m.
Proof using. intros [H Hoften] Hle. split; [intros k Hk; apply H; lia | assumption]. Qed.

Hypothesis Hwf : wf_system st.

Lemma busy_child m : busy (place_at m) (S m) ->
  exists n, busy (place_at n) (S n) /\ exists w, link st run m w n.
Proof using Hrun Hwf.
  assert (Hcreated : subterm_at (term_at (S m)) (place_at m) = Some (snd (run m))).
  { rewrite (run_next _ _ Hrun). eapply subterm_at_replaced, legal_place, Hrun. }
  intros (q & w & n & Hlater & Hw & Hplace & Hwaits & Hbusy)%(busy_fires _ _ _ Hcreated).
  exists n. split; [apply (busy_later _ _ _ Hbusy); lia |]. exists w. split; eauto.
  destruct (while_waiting (place_at n) w (S m) n) as (u & Hu & Hevolves); try assumption.
  { now rewrite Hplace, subterm_at_app, Hcreated. }
  destruct (run_legal _ _ Hrun n) as [Hfired Hanf Hmove%move_not_normal].
  rewrite Hfired in Hu. injection Hu as <-. apply evolves_result; try assumption.
  destruct (fired _); [now rewrite variable_normal in Hmove | reflexivity].
Qed.

Theorem infinite_path : exists time, forall k, exists w, link st run (time k) w (time (S k)).
Proof using Hrun Hwf.
  destruct (busy_fires (term_at 0) [] 0 eq_refl) as (_ & _ & m & _ & _ & _ & _ & Hbusy).
  { split; [intros k _ [rest E]; now destruct (place_at k) |].
    intros k. exists k. split; [lia | now exists (place_at k)]. }
  destruct (some_sequence (fun n => busy (place_at n) (S n))
    (fun m n => exists w, link st run m w n) m) as (time & _ & H).
  - apply (busy_later _ _ _ Hbusy). lia.
  - exact busy_child.
  - exists time. apply H.
Qed.
End Forest.
